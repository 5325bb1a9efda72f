// What servers write about themselves, which a container or syslog mixes with the access lines.

const SLASH_DATE = String.raw`\d{4}/\d\d/\d\d \d\d:\d\d:\d\d(?:\.\d{1,6})?`;
const ISO_DATE = String.raw`\d{4}-\d\d-\d\d[T ][\d:.]{8,18}(?:Z|[+-][\d:]{4,5})?`;
const LEVEL = 'trace|debug|info|notice|warn|warning|error|crit|critical|alert|emerg|fatal';

const STARTS = {
  squid: String.raw`${SLASH_DATE}(?: (?:kid|coord|disk)\d+)?\||Squid Parent: |current master transaction: `,
  nginx: String.raw`(?:${SLASH_DATE} |nginx: )\[(?:${LEVEL})\] `,
  entryPoint: String.raw`/?[\w./-]{1,80}\.(?:env)?sh: `,
  apache: String.raw`\[[a-z]{3} [a-z]{3} [ \d]\d [\d:.]{8,15} \d{4}\] \[|AH\d{5}: `,
  varnish: String.raw`(?:${LEVEL}): |Child \(\d+\) `,
  haproxy: String.raw`\[(?:${LEVEL})\] |Proxy \S+ (?:started|stopped)|(?:backup )?Server \S+ is |backend \S+ has no server|\S+:\d+ \[[^\]]{20,30}\] \S+/\S+: `,
  envoy: String.raw`\[${ISO_DATE}\]\[\d+\]\[`,
  traefikAndIstio: String.raw`time="[^"]{10,40}" level=|${ISO_DATE}[ \t](?:${LEVEL}|DBG|INF|WRN|ERR)[ \t]`,
  kubernetes: String.raw`[IWEF]\d{4} [\d:.]{15} +\d+ `,
  compose: String.raw`Attaching to |\S+ exited with code \d`,
};
/** A message shows in this much of its start, and a longer search could take long. */
const START_LENGTH = 400;
const MESSAGE = new RegExp(`^[ \\t]{0,8}(?:${Object.values(STARTS).join('|')})`, 'i');

/** An access line may have a level and a message too, but it also has a method or a status. */
function isJsonMessage(line: string): boolean {
  return (
    /^\{.*\}\s*$/.test(line) &&
    /"(?:level|severity)": ?"/.test(line) &&
    /"(?:msg|message)": ?"[^"]/.test(line) &&
    !/(?:method|status)":/i.test(line)
  );
}

export function isServerMessage(line: string): boolean {
  return MESSAGE.test(line.slice(0, START_LENGTH)) || isJsonMessage(line);
}
