import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { downloaded, expect, pickPath, type Host } from './harness.ts';

type Scope = Page | Locator;

export const button = (scope: Scope, name: string | RegExp) => scope.getByRole('button', { name, exact: true });
export const dialog = (page: Page) => page.getByRole('dialog').last();
export const verdict = (page: Page) => page.getByRole('region', { name: 'Verdict' });
export const gridRows = (scope: Scope) => scope.locator('.ag-row[row-id]');
export const gridRow = (scope: Scope, id: string | number) => scope.locator(`.ag-row[row-id="${id}"]`);
export const gridCell = (scope: Scope, id: string | number, column: string) =>
  gridRow(scope, id).locator(`[col-id="${column}"]`);

export function goTo(page: Page, screen: string) {
  return button(page.getByRole('navigation', { name: 'Screens' }), screen).click();
}

export function openTab(page: Page, name: string) {
  return page.getByRole('tab', { name: new RegExp(`^${name}`) }).click();
}

export async function chooseFromMenu(page: Page, menu: string | RegExp, item: string) {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: item }).first().click();
}

export function exported(page: Page, menu: string | RegExp, item: string) {
  return downloaded(page, () => chooseFromMenu(page, menu, item));
}

export async function chooseOption(select: Locator, name: string) {
  await select.click();
  await select.page().getByRole('option', { name, exact: true }).click();
}

export function writeIn(host: Host, name: string, content: string | Buffer) {
  const file = path.join(host.folder, name);
  writeFileSync(file, content);
  return file;
}

export async function openProject(page: Page, host: Host, project: object) {
  const file = writeIn(host, 'shop.tieout.json', JSON.stringify(project));
  await chooseFromMenu(page, /^Project:/, 'Open Project');
  await pickPath(page, file);
  await expect(page.getByRole('heading', { name: 'Mappings', exact: true })).toBeVisible();
  return file;
}

export async function addConnection(page: Page, name: string, url: string) {
  await goTo(page, 'Connections');
  await button(page, 'New connection').click();
  await page.getByLabel('Paste a URL').fill(url);
  await button(page, 'Fill in').click();
  await expect(page.getByLabel('Paste a URL')).toHaveValue('');
  await page.getByLabel('Connection name').fill(name);
  await button(page, 'Save').click();
  await expect(page.getByRole('heading', { name, exact: true })).toBeVisible();
}

export function openTable(page: Page, id: string) {
  return gridRow(page, id).getByText(id, { exact: true }).click();
}

export async function paste(page: Page, text: string) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press('ControlOrMeta+V');
}

export function clipboard(page: Page) {
  return page.evaluate(() => navigator.clipboard.readText());
}
