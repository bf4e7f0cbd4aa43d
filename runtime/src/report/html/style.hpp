#pragma once

#include <string_view>

namespace sep::runtime::html {

inline constexpr std::string_view style_sheet = R"(
:root{color-scheme:light dark;--page:#f5f6f8;--card:#fff;--ink:#1b2330;--soft:#5b6676;--line:#dde1e7;--good:#12703f;
  --bad:#b3261e;--warn:#8a5a00;--c0:#2563c9;--c1:#d9660b;--c2:#15875a;--c3:#c2357a;--c4:#7450c8;--c5:#0b8799;
  --c6:#94740a;--c7:#66707d}
@media screen and (prefers-color-scheme:dark){:root{--page:#12161c;--card:#1b2129;--ink:#e7ebf0;--soft:#9aa6b5;
  --line:#323b47;--good:#5fd394;--bad:#ff8f85;--warn:#f0c05a;--c0:#6ea4ff;--c1:#ffa04d;--c2:#4fd19b;--c3:#ff85bb;
  --c4:#b49aff;--c5:#4cd0e3;--c6:#e0c44f;--c7:#a9b3c0}}
*{box-sizing:border-box}
body{margin:0 auto;max-width:900px;padding:28px 16px;background:var(--page);color:var(--ink);
  font:15px/1.5 system-ui,"Segoe UI",Roboto,sans-serif;overflow-wrap:anywhere}
h1{font-size:26px;margin:0}h2{font-size:17px;margin:0}p{margin:2px 0 12px;color:var(--soft)}
p:last-child{margin:10px 0 0}header p:last-child{margin:2px 0 0}
section,.tile{background:var(--card);border:1px solid var(--line);border-radius:10px;padding:16px 18px;
  margin-top:14px}
.tiles{display:flex;flex-wrap:wrap;gap:0 14px}.tile{flex:1 1 auto;min-width:130px;color:var(--soft);font-size:13px}
.tile b{display:block;font-size:24px;color:var(--ink);font-variant-numeric:tabular-nums}
.optimal{color:var(--good)}.error,.unsupported,.infeasible,.unbounded{color:var(--bad)}
.stopped,.warning{color:var(--warn)}
.scroll{overflow-x:auto}table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}
th{font-size:13px;font-weight:500;color:var(--soft);text-align:left}th,td{padding:6px 8px;
  border-bottom:1px solid var(--line);overflow-wrap:normal}
tr:last-child td{border-bottom:0}tr>:first-child{padding-left:0}tr>:last-child{padding-right:0}
.n{text-align:right}td.n{white-space:nowrap}.soft{color:var(--soft);font-size:13px}td.range{width:26%;min-width:70px}
.track{position:relative;height:8px;margin:0 5px;border-radius:4px;background:var(--line)}
.track i{position:absolute;height:8px;border-radius:4px;background:var(--c0);opacity:.35}
.track b{position:absolute;top:-2px;width:12px;height:12px;margin-left:-6px;border-radius:6px;background:var(--c0)}
.track.move{background:none}.track.move i{opacity:1}
.track.held b,.track.held i{background:var(--c1)}
section>svg{display:block;width:100%;height:auto}svg text{fill:var(--soft);font-size:13px}
svg .grid{stroke:var(--line)}svg .mark{stroke:var(--soft);stroke-dasharray:2 4}svg .price{stroke:var(--ink);
  stroke-width:1.5;stroke-dasharray:7 5}
svg text.price{stroke:var(--card);stroke-width:4;stroke-dasharray:none;paint-order:stroke;fill:var(--ink);
  font-weight:600}
svg path{fill:none;stroke:currentColor;stroke-width:2.2;stroke-linejoin:round}svg circle{fill:currentColor;
  stroke:var(--card);stroke-width:2}
svg path.area{fill:currentColor;stroke:none}
.cells td.n{background:color-mix(in srgb,var(--k,var(--c0)) var(--s,0%),transparent)}
.cells td,.cells th{padding:4px 8px;font-size:13px}.cells tr>:last-child{padding-right:8px}
.legend i.swatch{height:12px;margin-bottom:-1px}ul{margin:0;padding-left:20px}
svg+.scroll,.legend+.scroll,.legend+svg,.scroll+p{margin-top:14px}
svg .gap{fill:var(--bad);opacity:.1}svg .bar{fill:currentColor}
.legend{display:flex;flex-wrap:wrap;gap:2px 16px;font-size:13px;margin-top:6px}.legend i{display:inline-block;
  width:14px;height:4px;margin:0 6px 3px 0;background:currentColor}
pre{margin:10px 0 0;white-space:pre-wrap;font:13px/1.5 ui-monospace,Menlo,Consolas,monospace}
@media screen and (max-width:560px){body{font-size:14px;padding:16px 10px}section,.tile{padding:12px}
.wide{display:none}svg text{font-size:23px}svg path{stroke-width:4}
svg.heat text{font-size:16px}svg circle{r:9px}.tile b{font-size:20px}}
@media print{body{background:#fff;padding:0;max-width:none;font-size:12px}
svg,tr,.tile,section:has(svg){break-inside:avoid}h2,h2+p{break-after:avoid}*{print-color-adjust:exact;
  -webkit-print-color-adjust:exact}}
)";

}  // namespace sep::runtime::html
