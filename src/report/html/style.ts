import { Markup } from './markup.js';

export const STYLE = new Markup(`
:root { color-scheme: only light; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 68rem; padding: 1.5rem 1rem 3rem; background: #fff; color: #1f2328;
  font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: .3rem 0 .8rem; font-size: clamp(1.4rem, 4vw, 2rem); line-height: 1.25; }
h2 { margin: 2.5rem 0 .5rem; padding-top: 1rem; border-top: 1px solid #d1d9e0; font-size: 1.35rem; }
h3 { margin: 1.5rem 0 .4rem; font-size: 1rem; }
p { max-width: 48rem; margin: .5rem 0; }
a { color: #005a8e; }
.lead { font-size: 1.1rem; }
.note { color: #59636e; font-size: .9rem; }
.warnings { max-width: 48rem; margin: 1rem 0; padding: .4rem .8rem; border-left: 4px solid #e69f00; background: #fff8e6; font-size: .9rem; }
.warnings ul { margin: .2rem 0; padding-left: 1.1rem; }
.warnings li { white-space: pre-wrap; }
nav { display: flex; flex-wrap: wrap; gap: .3rem 1.2rem; margin-top: 1rem; font-size: .9rem; }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 25rem), 1fr));
  gap: 1rem 2rem; align-items: start; margin: 1rem 0; }
figure { margin: 0; max-width: 34rem; break-inside: avoid; }
figure svg { display: block; width: 100%; height: auto; }
figcaption { display: flex; justify-content: space-between; align-items: baseline; gap: 1rem; font-weight: 600; }
figcaption a { flex: none; font-size: .85rem; font-weight: 400; }
.table { overflow-x: auto; margin: .8rem 0;
  /* A shadow at the right edge, which the white layer covers once nothing is left to scroll to. */
  background: linear-gradient(#fff, #fff) right / 1.5rem 100% no-repeat local,
    linear-gradient(to left, #0005, #0000) right / 1rem 100% no-repeat; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid #d1d9e0; text-align: right; overflow-wrap: normal; }
th { vertical-align: bottom; }
td { white-space: nowrap; }
.words { padding-left: 0; text-align: left; }
td.words { min-width: 2.5rem; white-space: normal; }
td.words span { display: block; width: max-content; max-width: min(26rem, 42vw); overflow-wrap: anywhere; }
pre { margin: .5rem 0; padding: .7rem; border-radius: 6px; background: #f3f5f7; font-size: .85rem; white-space: pre-wrap; }
code span { display: inline-block; max-width: 100%; }
@media (max-width: 30rem) { th, td { padding-inline: .35rem; } table { font-size: .8rem; } figure svg { width: calc(100% + 1rem); margin-inline: -.5rem; } }
@media print { nav, figcaption a { display: none; } }
`);
