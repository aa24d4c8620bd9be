/* The style sheet of the HTML report. The classes c0 to c7 are chart.h's colours. */
#ifndef TOOLS_REPORT_STYLE_H
#define TOOLS_REPORT_STYLE_H

static const char style_sheet[] =
    ":root{color-scheme:light dark;--paper:#fff;--ink:#1d2430;--faint:#626c7a;--line:#dfe3e9;--shade:#f4f6f9;"
    "--good:#17753c;--bad:#b92d1f}\n"
    "@media(prefers-color-scheme:dark){:root{--paper:#15181d;--ink:#e3e7ed;--faint:#9aa4b2;--line:#313741;"
    "--shade:#1e2229;--good:#63cf8b;--bad:#ff8c7d}}\n"
    "body{margin:0 auto;padding:16px clamp(12px,3vw,32px) 48px;max-width:1400px;background:var(--paper);"
    "color:var(--ink);font:15px/1.45 system-ui,sans-serif;overflow-wrap:anywhere}\n"
    "h1{font-size:26px;margin:12px 0}h2{font-size:19px;margin:32px 0 2px}h3{font-size:15px;margin:14px 0 4px}\n"
    "p{margin:0 0 8px}.about,.faint,small,.key{color:var(--faint)}.good{color:var(--good)}.bad{color:var(--bad)}\n"
    ".notice{padding:8px 12px;border-left:4px solid;background:var(--shade)}\n"
    ".none{padding:24px 12px;text-align:center;color:var(--faint);background:var(--shade)}\n"
    /* Layout */
    ".grid{display:grid;gap:0 32px;grid-template-columns:repeat(auto-fit,minmax(min(100%,var(--least,310px)),1fr))}\n"
    ".wide{--least:480px}.grid>*{min-width:0}figure{margin:0;break-inside:avoid}\n"
    "figcaption{font-weight:600;margin-top:8px}\n"
    "details{margin-top:12px}summary{cursor:pointer;font-weight:600}\n"
    "pre{margin:4px 0;padding:10px;max-height:24em;overflow:auto;background:var(--shade);font-size:13px}\n"
    /* Tables */
    ".table{overflow-x:auto;margin:6px 0}table{border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
    "td,th{padding:4px 0 4px 22px;border-bottom:1px solid var(--line);text-align:right;white-space:nowrap;"
    "vertical-align:baseline;overflow-wrap:break-word}tr>:first-child{padding-left:0}\n"
    "th{font-weight:600}tr+tr th{font-weight:400}.text{text-align:left}\n"
    "th.text,td.bad,.run{white-space:normal;max-width:34em}th.text{min-width:8em}.run{max-width:14em}\n"
    "small{display:block;font-size:12px}.symbol,.address{font-family:ui-monospace,monospace}.symbol{font-size:13px}\n"
    ".hot{--least:570px}.hot table{font-size:13px}.hot td,.hot th{padding-left:14px}.hot th.text{min-width:0}\n"
    ".hot tr>:first-child{padding-left:0}\n"
    /* The summary of one run: each row becomes a tile. */
    ".tiles table{display:block}.tiles tbody{display:flex;flex-wrap:wrap;gap:8px}\n"
    ".tiles tr{flex:1 1 auto;padding:8px 12px;background:var(--shade)}\n"
    ".tiles tr:first-child{flex:0 0 100%;padding:0;background:none}\n"
    ".tiles td,.tiles th,.tiles th.text{display:block;min-width:0;max-width:none;padding:0;border:0;text-align:left}\n"
    ".tiles td{font-size:19px}.tiles th.text{font-size:12px;color:var(--faint)}\n"
    /* Charts */
    ".plot{height:170px;padding:12px 20px 26px 44px}.map{height:340px;padding-left:78px}\n"
    ".plot>svg{display:block;width:100%;height:100%;overflow:visible}svg svg{overflow:visible}\n"
    "line{stroke:var(--line)}.tick{stroke:var(--faint);stroke-opacity:.6}\n"
    "text{font-size:12px;fill:var(--faint)}.x{text-anchor:middle}.y{text-anchor:end;dominant-baseline:middle}\n"
    "text.address{font-size:11px}path{fill:var(--colour)}rect{fill:var(--ink);opacity:0}rect:hover{opacity:.15}\n"
    ".map path{stroke:var(--colour);stroke-width:.8px;vector-effect:non-scaling-stroke}\n"
    ".rule{fill:none;stroke:var(--ink);stroke-dasharray:5 4;vector-effect:non-scaling-stroke}\n"
    ".key{font-size:13px}.key span{display:inline-block;margin-right:10px}\n"
    "i{display:inline-block;width:11px;height:11px;margin-right:5px;background:var(--colour);"
    "print-color-adjust:exact}.dashes{width:18px;height:4px;border-top:1px dashed var(--ink)}\n"
    ".c0{--colour:#3f7cc0}.c1{--colour:#2f9e78}.c2{--colour:#d9583b}.c3{--colour:#9a68b8}\n"
    ".c4{--colour:#e8b238}.c5{--colour:#94664a}.c6{--colour:#79c5e3}.c7{--colour:#a9b0ba}\n";

#endif
