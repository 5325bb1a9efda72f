import { groupsOf } from '../../../support/collections.js';
import { formatCount, formatShare } from '../../../support/text.js';
import { type Figures, gallery } from '../charts/figures.js';
import { modelFlags } from '../commands.js';
import { markup, type Markup, note, table } from '../markup.js';
import { COLOURS, look } from '../charts/palette.js';
import type { StoredCheck } from '../records.js';

const MOST_MODELS = 12;
const MOST_ROWS = 20;

const figure = (value: number): string => String(Number(value.toPrecision(4)));

function modelPart(figures: Figures, checks: StoredCheck[]): Markup {
  const [{ model }] = checks;
  const quantities = groupsOf(checks, ({ quantity }) => quantity);
  const groups = quantities.length <= COLOURS.length ? quantities : [checks];
  const values = checks.flatMap(({ predicted, replayed }) => [predicted, replayed]);
  const ends = [
    values.reduce((a, b) => Math.min(a, b), 0),
    values.reduce((a, b) => Math.max(a, b)),
  ];
  const chart = figures.xy({
    name: 'model',
    title: 'On the dashed line, model and replay agree',
    source: `model ${model}`,
    x: { label: "Predicted (in the quantity's own unit)" },
    y: { label: 'Replayed (in the same unit)' },
    guide: ends.map((end) => ({ x: end, y: end })),
    series: groups.map((group, i) => ({
      label: groups === quantities ? group[0].quantity : 'every quantity',
      ...look(i),
      scattered: true,
      points: group.map(({ predicted, replayed }) => ({ x: predicted, y: replayed })),
    })),
  });
  const rows = checks.slice(0, MOST_ROWS).map((check, i) => {
    const { quantity, predicted, replayed, parameters } = check;
    return [
      parameters !== checks[i - 1]?.parameters && (modelFlags(check).join(' ') || 'defaults'),
      quantity,
      figure(predicted),
      figure(replayed),
      replayed === 0 ? '-' : formatShare(predicted / replayed - 1),
    ];
  });
  return markup`<h3>${model}</h3>\n${gallery([chart])}${table(
    ['Options', 'Quantity', 'Predicted', 'Replayed', 'Error'],
    rows,
    2,
  )}${rows.length < checks.length && note(`The newest ${rows.length} of ${formatCount(checks.length)} figures.`)}`;
}

export function modelSection(figures: Figures, checks: StoredCheck[]): Markup[] {
  return groupsOf(checks, ({ model }) => model)
    .slice(0, MOST_MODELS)
    .map((own) => modelPart(figures, own));
}
