/** No-break spaces, and the wide one of Chinese and Japanese keyboards. */
const SPACE = '[\\u00a0\\u2007\\u202f\\u3000]';

/** One that indents a line, stands beside the colon after a key, or ends a line. Comments do not count. */
const MISPLACED_SPACE = new RegExp(
  `^(?![ \\t]*#)(?:[ \\t-]*(?:"?[\\w./][\\w./[\\]-]*"? *(?:[:=] *)?)?|.*(?=${SPACE}[ \\t]*$))${SPACE}`,
  'm',
);

const FENCE = /^[ \t]*(?:```|~~~)/m;

export interface Pasted {
  readonly offset: number;
  readonly message: string;
}

/** What copying from a web page or a chat left in a text. It explains an error; by itself it may be harmless. */
export function findPasted(text: string): Pasted[] {
  const space = MISPLACED_SPACE.exec(text);
  const fence = FENCE.exec(text);
  const name = space?.[0].endsWith('\u3000') ? 'a full-width space' : 'a no-break space';
  return [
    fence && { offset: fence.index, message: 'a Markdown fence was pasted along with the text; remove each fence' },
    space && {
      offset: space.index,
      message: `${name} only looks like a space and is read as text; replace each with an ordinary space`,
    },
  ].filter((found) => found !== null);
}
