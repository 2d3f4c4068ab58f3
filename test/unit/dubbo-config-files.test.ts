import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseProperties, parseXmlConfig, parseYamlConfig } from '../../src/dubbo/config/files.js';
import { relaxed } from '../../src/dubbo/config/settings.js';
import { InputError } from '../../src/support/errors.js';
import { holds } from '../support/properties.js';

const textOf = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((list) => list.join(''));
const awkwardValue = textOf(...'a0.:=#!\\ "\'<&>é组', 'no', '1.10').map((text) => `${text}x`.trimStart());
const unitsOf = (text: string) => text.split('').map((unit) => unit.charCodeAt(0));
const NAME = 'dubbo.metadata-report.password';

describe("Dubbo's configuration files", () => {
  it('give the same value in properties, YAML and XML, whatever its characters and the line endings', () => {
    holds(
      fc.property(
        awkwardValue,
        fc.constantFrom('\n', '\r\n'),
        fc.constantFrom('=', ' = ', ': ', ' '),
        (value, eol, separator) => {
          const escaped = unitsOf(value).map((unit) => `\\u${unit.toString(16).padStart(4, '0')}`);
          const entities = unitsOf(value).map((unit) => `&#${unit};`);
          const parsed = [
            parseProperties(`# note${eol}${NAME}${separator}${escaped.join('')}${eol}`)[0],
            parseYamlConfig(['dubbo:', '  metadata-report:', `    password: ${JSON.stringify(value)}`].join(eol))[0],
            parseXmlConfig(
              `<beans xmlns:dubbo="urn:d">${eol}<dubbo:metadata-report password="${entities.join('')}"/></beans>`,
            ),
          ];
          expect(parsed.map((properties) => properties.get(NAME))).toEqual([value, value, value]);
        },
      ),
    );
  });

  it('keep a bare YAML scalar as the text that was written', () => {
    holds(
      fc.property(
        textOf(...'0123e_x.', 'on', 'true'),
        (rest) => parseYamlConfig(`a: 0${rest}`)[0].get('a') === `0${rest}`,
      ),
    );
  });

  it.each([parseProperties, parseYamlConfig, parseXmlConfig])(
    'are read or refused as input, whatever the text (%#)',
    (parse) => {
      const noise = textOf(
        ...'a=:\\u#-[]{}&*!<>/" \n',
        '---\n',
        '<beans>',
        '</beans>',
        '<metadata-report ',
        '&a ',
        '*a',
      );
      holds(
        fc.property(noise, (text) => {
          try {
            parse(text);
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
        }),
        3000,
      );
    },
  );

  it('spell an option alike in kebab, camel and dotted form', () => {
    const words = fc.array(fc.constantFrom('retry', 'times', 'cycle', 'report'), { minLength: 1, maxLength: 4 });
    holds(
      fc.property(words, (list) => {
        const camel = list.join('-').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
        return new Set([list.join('-'), list.join('.'), camel].map(relaxed)).size === 1;
      }),
    );
  });
});
