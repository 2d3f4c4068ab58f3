import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { REASONS } from '../../src/operator/conditions.js';

const read = (path: string) => readFileSync(path, 'utf8');
const pages = [
  ...readdirSync('.').filter((name) => /^(README|CONTRIBUTING)\./.test(name)),
  ...readdirSync('docs', { recursive: true }).map((name) => join('docs', String(name))),
].filter((path) => path.endsWith('.md'));

const inChinese = (page: string) => page.replace(/\.md$/, '.zh-CN.md');
const translated = pages.filter((page) => pages.includes(inChinese(page)));
const english = pages.filter((page) => !page.endsWith('.zh-CN.md'));

const anchorsOf = (path: string) =>
  [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

it.each(pages)('every link in %s leads somewhere', (page) => {
  const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('each README leads to every page, in its own language where there is a choice', () => {
  const unlinked = (readme: string, all: string[]) =>
    all.filter((page) => page !== readme && !read(readme).includes(`](${page}`));
  const forChinese = english.map((page) => (translated.includes(page) ? inChinese(page) : page));
  expect(unlinked('README.md', english)).toEqual([]);
  expect(unlinked('README.zh-CN.md', forChinese)).toEqual([]);
});

/** A page's code blocks, without what is translated: shell comments, and the labels of a picture. */
const codeOf = (page: string) =>
  read(page)
    .match(/^```.*?^```/gms)!
    .map((block) => (block.startsWith('```mermaid') ? block.replace(/".*?"/g, '""') : block.replace(/ +# .*/g, '')));

/** The code within a page's sentences, which a translation may put in another order. Figures stand in English only. */
function inlineCodeOf(page: string) {
  const sentences = read(page).replace(/^```.*?^```|^## Figures$.*?(?=^## )/gms, '');
  return new Set(sentences.match(/`[^`]+`/g));
}

describe.each(translated)('%s in Chinese', (page) => {
  it('has the same commands and output', () => {
    expect(codeOf(inChinese(page))).toEqual(codeOf(page));
    expect(inlineCodeOf(inChinese(page))).toEqual(inlineCodeOf(page));
  });

  it('is linked both ways', () => {
    expect(read(page)).toContain(`[简体中文](${basename(inChinese(page))})`);
    expect(read(inChinese(page))).toContain(`[English](${basename(page)})`);
  });
});

it('the table of reasons has them all', () => {
  const firstCells = read('docs/operate.md')
    .match(/^\|[^|]*/gm)!
    .join();
  expect(REASONS.filter((reason) => !firstCells.includes(`\`${reason}\``))).toEqual([]);
});
