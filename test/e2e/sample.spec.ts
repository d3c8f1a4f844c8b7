import { expect, expectAccessible, test } from './harness.ts';
import { button, exported, gridRow, openTab, openTable, verdict } from './steps.ts';

test('the sample shows its causes, and accepting one changes the verdict', async ({ page }) => {
  await button(page, /^Run the sample/).click();
  await expect(verdict(page)).toContainText('4 of 8 tables failed');
  await expectAccessible(page, 'sample');

  await openTable(page, 'customers');
  for (const cause of ['Encoding', 'Letter case', 'NULL or empty', 'Leading zeros', 'Unexplained']) {
    await expect(button(page, new RegExp(`^${cause}`))).toBeVisible();
  }
  await expectAccessible(page, 'sample-causes');
  await openTab(page, 'Rows');
  await expect(page.locator('.diff-differs').first()).toBeVisible();
  await expectAccessible(page, 'sample-rows');
  await openTab(page, 'Summary');
  await button(page, /^Unexplained/).click();
  await expect(page.locator('.ag-cell[col-id="0 either"]')).toHaveText(['137', '612', '1409']);

  await button(page, 'All tables').click();
  await openTable(page, 'orders');
  await expect(button(page, /^Time shift/)).toContainText('5 hours');
  await button(page, 'Accept').click();
  await page.getByRole('menuitem', { name: 'For this table' }).click();
  await expect(page.getByText('The settings of orders have changed since this run.')).toBeVisible();
  await button(page, 'Run all again').click();
  await expect(verdict(page)).toContainText('3 of 8 tables failed');
  await expect(gridRow(page, 'orders')).toContainText('Pass');
  await expect(page.getByRole('list', { name: 'Caveats and settings' })).toContainText(/Accepted\. created_at/);
  expect((await exported(page, 'Export report', 'Sign-off')).text).toContain('created_at: zoneless times');

  await button(page, /^Remove the setting created_at/).click();
  await button(page, 'Run only this table').click();
  await expect(verdict(page)).toContainText('1 of 1 table failed');
});
