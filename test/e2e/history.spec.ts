import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, expectAccessible, test } from './harness.ts';
import { createMigration, shopProject } from './migration.ts';
import { button, chooseOption, dialog, goTo, gridRows, openProject, openTab, openTable, verdict } from './steps.ts';

test('runs of the app and the command line are charted, compared and really deleted', async ({ page, host }) => {
  const migration = await createMigration();
  const rowFiles = () =>
    readdirSync(path.join(host.home, 'runs'), { recursive: true }).filter((name) => name.endsWith('.parquet'));
  await goTo(page, 'History');
  await expect(page.getByText('No runs yet')).toBeVisible();
  const file = await openProject(page, host, shopProject(migration));
  expect(await once(host.spawn(['run', file]), 'exit')).toEqual([1, null]);
  await migration.target.run(`UPDATE Orders SET Amount = OrderId; DELETE FROM Region WHERE RegionId = 3`);
  await button(page, 'Run all').click();
  await expect(verdict(page)).toContainText('9 rows differ');

  await goTo(page, 'History');
  await expect(page.getByRole('img', { name: 'Differing rows, oldest first: 508; 9' })).toBeVisible();
  await expectAccessible(page, 'history');
  await chooseOption(page.getByRole('combobox', { name: 'Table to chart' }), 'orders');
  await expect(page.getByRole('img', { name: 'Pass rate, oldest first: 0%; 100%' })).toBeVisible();
  await page.getByRole('columnheader').getByRole('checkbox').check();
  await button(page, 'Compare').click();
  await expect(gridRows(dialog(page))).toHaveText([/^Newly failingregions/, /^Still failingcustomers/, /^Fixedorders/]);
  await expectAccessible(page, 'history-compare');
  await button(dialog(page), 'Close').click();

  const before = rowFiles().length;
  await button(page, 'Retention').click();
  await page.getByLabel('Runs to keep of each project').fill('1');
  await button(page, 'Apply').click();
  await expect(gridRows(page)).toHaveCount(1);
  expect(rowFiles().length).toBeLessThan(before);
  await button(page, 'Delete').click();
  await button(dialog(page), 'Delete').click();
  await expect(page.getByText('No runs yet')).toBeVisible();
  expect(rowFiles()).toEqual([]);

  await goTo(page, 'Settings');
  await page.getByLabel('Never store row values').check();
  await button(page, 'Run all').click();
  await expect(verdict(page)).toContainText('9 rows differ');
  await openTable(page, 'customers');
  await openTab(page, 'Rows');
  await expect(gridRows(page)).toHaveCount(8);
  expect(rowFiles()).toEqual([]);
});
