// Builds the page from the data. viewer.js comes before it.

const LOAD_OPS = {0: 'load', 1: 'clear', 2: 'don’t care'};
const STORE_OPS = {0: 'store', 1: 'don’t care'};
const STAGES = {
  1: 'vertex', 2: 'tessellation control', 4: 'tessellation evaluation', 8: 'geometry',
  16: 'fragment', 32: 'compute',
};

function bytes(size) {
  const units = ['B', 'KiB', 'MiB', 'GiB'];
  let unit = 0;
  for (; size >= 1000 && unit + 1 < units.length; unit++) size /= 1024;
  return `${+size.toPrecision(3)} ${units[unit]}`;
}

const quoted = (kind, name) => name && `${kind} “${name}”`;
const joined = (...parts) => parts.filter(part => part).join(' · ');
const pixelBytes = (pass, attachment) => attachment.texel_B * attachment.sample_count * pass.layer_count;

function describeName(name, objectKind) {
  return joined(name.function && `${name.function} #${name.number}`, quoted(objectKind, name.object),
    quoted('label', name.labels), quoted('command buffer', name.command_buffer));
}

function titleOf(pass) {
  const first = pass.first_subpass;
  const subpasses = pass.subpass_count > 1
    ? `subpasses ${first}–${first + pass.subpass_count - 1}` : `subpass ${first}`;
  return joined(pass.name.labels || pass.name.object || `Pass ${pass.index + 1}`,
    pass.render_pass_subpass_count > 1 && subpasses);
}

// Memory traffic, against loading and storing every attachment.
function trafficOf(pass) {
  const loaded = sum(pass.attachments, it => it.loaded_B);
  const stored = sum(pass.attachments, it => it.stored_B);
  const whole = 2 * pass.width * pass.height * sum(pass.attachments, it => pixelBytes(pass, it));
  return {loaded, stored, whole, saved: Math.max(0, whole - loaded - stored)};
}

// Each part is [label, bytes, class].
function stackedBar(parts, total) {
  const shown = parts.filter(([, size]) => size);
  total = Math.max(total, sum(parts, ([, size]) => size));
  return [
    element('div.bar', shown.map(([, size, color]) =>
      element('i.' + color, {style: `width: ${100 * size / total}%`}))),
    element('ul.key', shown.map(([label, size, color]) =>
      element('li', element('i.' + color), label, element('b', bytes(size))))),
  ];
}

function onChipPanel(trace, pass) {
  const pixels = (pass.tile_width + 2 * pass.apron_width) * (pass.tile_height + 2 * pass.apron_height);
  const parts = pass.attachments.map((it, i) => [it.title, pixels * pixelBytes(pass, it), 'series' + i % 6]);
  parts.push(['tile heap', pass.reserved_B, 'heap']);
  const used = sum(parts, ([, size]) => size);
  return element('section.panel.on-chip', element('h4', 'On-chip memory'),
    element('p', element('b', bytes(used)), ` of ${bytes(trace.on_chip_B)}, for one tile`,
      pass.reserved_B && ' and the tile heap'),
    stackedBar(parts, trace.on_chip_B),
    used > trace.on_chip_B && element('p.note', 'This tile would not fit the device.'));
}

function trafficPanel(pass) {
  const {loaded, stored, whole, saved} = trafficOf(pass);
  const drawn = sum(pass.attachments, it => it.drawn_B);
  return element('section.panel.traffic', element('h4', 'Memory traffic'),
    element('p', element('b', bytes(loaded + stored)),
      ` moved, of the ${bytes(whole)} that loading and storing everything would take`),
    stackedBar([['loaded', loaded, 'loaded'], ['stored', stored, 'stored'],
      ['saved by tile memory', saved, 'saved']], whole),
    drawn && element('p.note', `Its draws also read and wrote up to ${bytes(drawn)} of attachments on chip.`));
}

function attachmentTable(pass) {
  const row = (tag, cells) => element('tr', cells.map(cell => element(tag, cell)));
  return pass.attachments.length && element('div.scroll', element('table',
    row('th', ['Attachment', 'Format', 'Load', 'Store', 'Loaded', 'Stored']),
    pass.attachments.map(it => row('td', [
      it.title, joined(it.format, it.sample_count > 1 && `${it.sample_count} samples`),
      // The operations are those of the whole render pass, of which this may be only a part.
      it.is_used_earlier ? 'from an earlier subpass' : LOAD_OPS[it.load_op] ?? 'none',
      it.is_used_later ? 'for a later subpass' : STORE_OPS[it.store_op] ?? 'none',
      it.loaded_B ? bytes(it.loaded_B) : '–', it.stored_B ? bytes(it.stored_B) : '–',
    ]))));
}

function codeLine(line, text, isMarked) {
  return element(isMarked ? 'span.line.marked' : 'span.line', {'data-line': line}, text || ' ');
}

function shaderView(shader) {
  const lines = shader.glsl.trimEnd().split('\n');
  return [
    shader.source_line && element('pre.source', codeLine(shader.line, shader.source_line, true)),
    shader.glsl
      ? element('details', {open: ''},
        element('summary', 'The shader as GLSL. It is decompiled, and lacks QCOM qualifiers and instructions.'),
        element('pre.glsl', lines.map((text, i) => codeLine(i + 1, text, i + 1 === shader.glsl_line))))
      : element('p.note', 'SPIRV-Cross could not decompile this shader.'),
  ];
}

function findingCard(finding) {
  const {pixel, shader} = finding;
  const facts = [
    ['Pass', describeName(finding.pass, 'render pass')],
    ['Command', describeName(finding.command, 'pipeline')],
    ['Where', joined(`frame ${finding.frame}`,
      finding.tile_width && `tile at (${finding.tile_x}, ${finding.tile_y})`,
      pixel && `pixel (${pixel.x}, ${pixel.y})`, pixel?.layer && `layer ${pixel.layer}`)],
    ['Shader', shader && joined(STAGES[shader.stage], shader.line && `${shader.file}:${shader.line}`,
      shader.instruction && `${shader.instruction} at word ${shader.word}`)],
    ['Rule', finding.vuid],
  ];
  return element(finding.is_error ? 'section.finding' : 'section.finding.warning', {id: finding.id},
    element('h4', element('span.badge', `${finding.number}`), finding.kind,
      element('small', joined(finding.is_error ? 'error' : 'warning', counted(finding.count, 'time')))),
    element('p.message', finding.message),
    finding.advice && element('p.mend', element('b', 'To mend it: '), finding.advice),
    element('dl', facts.map(([term, text]) => text && [element('dt', term), element('dd', text)])),
    shader && shaderView(shader));
}

function adviceCard(advice) {
  return element('p.advice', {'data-kind': advice.kind},
    element('b', advice.wasted_B ? `Save ${bytes(advice.wasted_B)}` : 'Advice'), element('span', advice.text));
}

function passBody(trace, pass) {
  const facts = [
    `${pass.width}×${pass.height}` + (pass.x || pass.y ? ` at (${pass.x}, ${pass.y})` : ''),
    pass.layer_count > 1 && counted(pass.layer_count, 'layer'),
    `${counted(pass.tile_count, 'tile')} of ${pass.tile_width}×${pass.tile_height}`,
    pass.has_tile_shading && 'tile shading',
    (pass.apron_width || pass.apron_height) && `apron ${pass.apron_width}×${pass.apron_height}`,
    counted(pass.draw_count, 'draw') + (pass.per_tile_draw_count ? `, ${pass.per_tile_draw_count} per tile` : ''),
    pass.dispatch_count && counted(pass.dispatch_count, 'per-tile dispatch', 'per-tile dispatches'),
    counted(sum(pass.fragments), 'fragment'),
  ];
  return [
    element('ul.chips', facts.map(fact => fact && element('li', fact))),
    pass.split_reason && element('p.split',
      element('b', `Subpass ${pass.first_subpass} did not merge with the one before: `), `${pass.split_reason}.`),
    element('div.columns', viewer(pass), element('div', onChipPanel(trace, pass), trafficPanel(pass))),
    pass.findings.map(findingCard),
    pass.advice.map(adviceCard),
    attachmentTable(pass),
  ];
}

// A trace can hold thousands of passes, so a body is built when it is first opened.
function passCard(trace, pass, isOpen) {
  const card = element('details.pass', {id: pass.id},
    element('summary', element('h3', titleOf(pass)), badges(pass),
      element('small', joined(`frame ${pass.frame}`, describeName({...pass.name, labels: ''}, 'render pass')))));
  pass.open = () => {
    card.open = true;
    if (card.children.length > 1) return;
    fill(card, {}, passBody(trace, pass));
    if (card.isConnected) centerMarkedLines(card);
  };
  card.ontoggle = () => card.open && pass.open();
  if (isOpen) pass.open();
  return card;
}

function badges(pass) {
  return [
    pass.findings.length && element('span.badge', {title: 'findings'}, `${pass.findings.length}`),
    pass.advice.length && element('span.badge.soft', {title: 'advice'}, `${pass.advice.length}`),
  ];
}

function centerMarkedLines(root) {
  for (const line of root.querySelectorAll('.glsl .marked'))
    line.parentNode.scrollTop = line.offsetTop - line.parentNode.clientHeight / 2;
}

function noticesOf(trace) {
  const endings = {
    0: 'The program ended without destroying its instance, perhaps in a crash. All that ran to its end is here.',
    2: `The program went on after frame ${trace.last_frame}, the last one to be traced.`,
    3: 'The trace reached its size limit (TILEPIPE_TRACE_LIMIT). Later passes are missing.',
    4: 'The trace ran out of memory. Later passes are missing.',
  };
  return [
    endings[trace.stop_reason],
    trace.is_cut && 'The last record of the trace is incomplete, and is left out.',
    !trace.is_checked && 'The checker was off. Run with --check to get findings.',
    !trace.passes.length && 'No render pass ran in these frames.',
  ].map(text => text && element('p.notice', text));
}

function overview(trace) {
  const traffic = trace.passes.map(trafficOf);
  const frames = counted(new Set(trace.passes.map(it => it.frame)).size, 'frame');
  const adviceCount = sum(trace.passes, pass => pass.advice.length);
  const figure = (value, label, kind = 'figure') => element('div.' + kind, element('b', value), label);
  return element('div.figures',
    figure(trace.is_checked ? number(trace.findings.length) : '–', noun(trace.findings.length, 'finding'),
      trace.findings.length ? 'figure.bad' : 'figure'),
    figure(number(adviceCount), `${noun(adviceCount, 'piece')} of advice`),
    figure(number(trace.passes.length), `${noun(trace.passes.length, 'pass', 'passes')} in ${frames}`),
    figure(bytes(sum(traffic, it => it.loaded + it.stored)), 'loaded and stored'),
    figure(bytes(sum(traffic, it => it.saved)), 'saved by tile memory'));
}

function traceSection(trace) {
  const OPEN_AT_FIRST = 12;
  return element('section.trace', {id: trace.id},
    element('h1', trace.program || trace.file),
    element('p.note', joined(`profile ${trace.profile}`, `tilepipe ${trace.driver_version}`, trace.file)),
    overview(trace),
    noticesOf(trace),
    trace.looseFindings.length && [element('h2', 'Findings outside these passes'), trace.looseFindings.map(findingCard)],
    trace.passes.map((pass, i) => [
      pass.frame !== trace.passes[i - 1]?.frame && element('h2', `Frame ${pass.frame}`),
      passCard(trace, pass, i < OPEN_AT_FIRST || pass.findings.length),
    ]));
}

function navigation(trace) {
  return [
    element('a.program', {href: '#' + trace.id}, trace.program || trace.file),
    trace.findings.length && element('h5', 'Findings'),
    trace.findings.map(it =>
      element('a', {href: '#' + it.id}, element('span', it.kind), element('span.badge', `${it.number}`))),
    trace.passes.map((pass, i) => [
      pass.frame !== trace.passes[i - 1]?.frame && element('h5', `Frame ${pass.frame}`),
      element('a', {href: '#' + pass.id, onclick: () => pass.open()}, element('span', titleOf(pass)), badges(pass)),
    ]),
  ];
}

function link(trace, index) {
  trace.id = `trace-${index + 1}`;
  trace.findings.forEach((finding, i) => Object.assign(finding, {number: i + 1, id: `${trace.id}-finding-${i + 1}`}));
  for (const pass of trace.passes) {
    pass.id = `${trace.id}-pass-${pass.index + 1}`;
    pass.findings = trace.findings.filter(finding => finding.pass_index === pass.index);
  }
  trace.looseFindings = trace.findings.filter(it => !trace.passes.some(pass => pass.index === it.pass_index));
}

data.traces.forEach(link);
document.title = `${data.traces[0].program} · tilepipe report`;
document.body.append(
  element('nav', element('div.brand', 'tilepipe ', element('span', 'report')), data.traces.map(navigation)),
  element('main', data.traces.map(traceSection)));
centerMarkedLines(document);
