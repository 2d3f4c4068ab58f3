import { groupBy } from '../../../support/group-by.js';
import type { BreakingReport } from '../../../tasks/breaking/breaking.js';
import { describeService, type Finding } from '../../../tasks/breaking/finding.js';
import { describeConsumers, describeReach } from './wording.js';

/** A suite for each service, with a case for each finding and a skipped one for each part that was not seen. */
export function asJunit(report: BreakingReport, isFailure: (finding: Finding) => boolean): string {
  const [findingsOf, unseenOf] = [groupBy(report.findings, describeService), groupBy(report.unseen, describeService)];
  const suites = report.services.map(describeService).map((service) => {
    const [findings = [], unseen = []] = [findingsOf.get(service), unseenOf.get(service)];
    const testCase = (name: string, content = ''): string =>
      `\n    ${element('testcase', { classname: service, name }, content)}`;
    const cases = [
      ...(findings.length === 0 ? [testCase('no changes')] : []),
      ...findings.map((finding) => {
        const { rule, message } = finding;
        const text = escape(`${message}\nIn: ${describeReach(finding)}\nMay be hit: ${describeConsumers([finding])}`);
        const content = isFailure(finding)
          ? element('failure', { type: rule, message }, text)
          : element('system-out', {}, text);
        return testCase(`${rule}: ${finding.element}`, content);
      }),
      ...unseen.map((spot) => testCase(`not seen: ${spot.element}`, element('skipped', { message: spot.reason }))),
    ];
    const totals = { tests: cases.length, failures: findings.filter(isFailure).length, skipped: unseen.length };
    return `\n  ${element('testsuite', { name: service, ...totals }, `${cases.join('')}\n  `)}`;
  });
  const attributes = { name: 'dubbo-metadata breaking', failures: report.findings.filter(isFailure).length };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', attributes, `${suites.join('')}\n`)}`;
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escape(String(value))}"`);
  return `<${name}${pairs.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
