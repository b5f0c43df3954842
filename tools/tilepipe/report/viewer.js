// A pass's picture, with its tile grid, heat maps and pins.
//
// Texts of the trace reach the document only as text nodes, through element().
'use strict';

const data = JSON.parse(document.getElementById('data').textContent);

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith('on')) node[key] = value;
    else node.setAttribute(key, value);
  }
  node.append(...children.flat(Infinity).filter(child => child));
  return node;
}

// element('p.note', {id: 'x'}, 'text', child): attributes are optional, empty children skipped.
function element(selector, ...children) {
  const [tag, ...classes] = selector.split('.');
  const node = document.createElement(tag);
  node.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  return fill(node, attributes, children);
}

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

function shape(tag, attributes, ...children) {
  return fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

const number = value => value.toLocaleString('en');
const noun = (count, one, many = one + 's') => count === 1 ? one : many;
const counted = (count, one, many) => `${number(count)} ${noun(count, one, many)}`;
const sum = (list, value = x => x) => list.reduce((total, item) => total + value(item), 0);

// From dark violet through red to pale yellow: the order survives in grey.
const HEAT = [[20, 11, 52], [106, 23, 110], [188, 55, 84], [243, 120, 25], [252, 240, 150]];

function heatColor(level) {
  const place = level * (HEAT.length - 1);
  const low = Math.min(Math.floor(place), HEAT.length - 2);
  return HEAT[low].map((value, i) => Math.round(value + (HEAT[low + 1][i] - value) * (place - low)));
}

// The blocks of the heat maps, with the number of the render area's pixels in each.
function blocksOf(pass) {
  const size = data.block_size;
  const blocks = [];
  for (let y = pass.y - pass.y % size; y < pass.y + pass.height; y += size) {
    for (let x = pass.x - pass.x % size; x < pass.x + pass.width; x += size) {
      const width = Math.min(x + size, pass.x + pass.width) - Math.max(x, pass.x);
      const height = Math.min(y + size, pass.y + pass.height) - Math.max(y, pass.y);
      blocks.push({
        x, y,
        pixels: width * height * pass.layer_count,
        primitives: pass.primitives[blocks.length],
        fragments: pass.fragments[blocks.length],
      });
    }
  }
  return blocks;
}

const HEAT_MAPS = {
  Primitives: {value: block => block.primitives, unit: `in a block of ${data.block_size}×${data.block_size}`},
  Fragments: {value: block => block.fragments / block.pixels, unit: 'for each pixel'},
};

function heatMap(blocks, map) {
  const size = data.block_size;
  const [first, last] = [blocks[0], blocks.at(-1)];
  const canvas = element('canvas', {
    width: (last.x - first.x) / size + 1,
    height: (last.y - first.y) / size + 1,
  });
  const context = canvas.getContext('2d');
  const highest = blocks.reduce((most, block) => Math.max(most, map.value(block)), 1);
  for (const block of blocks) {
    context.fillStyle = `rgb(${heatColor(map.value(block) / highest)})`;
    context.fillRect((block.x - first.x) / size, (block.y - first.y) / size, 1, 1);
  }
  return {
    image: shape('image', {
      class: 'heat', href: canvas.toDataURL(),
      x: first.x, y: first.y, width: canvas.width * size, height: canvas.height * size,
    }),
    legend: element('span.legend', '0',
      element('i', {style: `background: linear-gradient(90deg, ${HEAT.map(color => `rgb(${color})`)})`}),
      `${number(+highest.toFixed(1))} ${map.unit}`),
  };
}

function tileGrid(pass) {
  const next = (start, step) => start - start % step + step;
  let path = '';
  for (let x = next(pass.x, pass.tile_width); x < pass.x + pass.width; x += pass.tile_width)
    path += `M${x} ${pass.y}v${pass.height}`;
  for (let y = next(pass.y, pass.tile_height); y < pass.y + pass.height; y += pass.tile_height)
    path += `M${pass.x} ${y}h${pass.width}`;
  return shape('g', {class: 'grid'}, shape('path', {class: 'halo', d: path}), shape('path', {d: path}));
}

function faultyTile(finding) {
  return finding.tile_width && shape('rect', {
    class: 'faulty', x: finding.tile_x, y: finding.tile_y,
    width: finding.tile_width, height: finding.tile_height,
  });
}

// A pixel outside the picture is pinned to its edge.
function pin(pass, finding) {
  const percent = (value, size) => 100 * Math.min(Math.max((value + 0.5) / size, 0), 1);
  const {x, y} = finding.pixel;
  return element('a.pin', {
    href: '#' + finding.id,
    title: `${finding.kind} at (${x}, ${y})`,
    style: `left: ${percent(x - pass.x, pass.width)}%; top: ${percent(y - pass.y, pass.height)}%`,
  }, element('b', `${finding.number}`));
}

function describePoint(pass, blocks, x, y) {
  const [left, top] = [x - x % pass.tile_width, y - y % pass.tile_height];
  const holds = (start, size, value) => value >= start && value < start + size;
  const inTile = blocks.filter(it => holds(left, pass.tile_width, it.x) && holds(top, pass.tile_height, it.y));
  const block = inTile.find(it => holds(it.x, data.block_size, x) && holds(it.y, data.block_size, y));
  return `Pixel (${x}, ${y}) · its block: ${counted(block.primitives, 'primitive')}, ` +
    `${counted(block.fragments, 'fragment')} · its tile at (${left}, ${top}): ` +
    counted(sum(inTile, it => it.fragments), 'fragment');
}

// A row of buttons, one of which is pressed.
function choice(labels, initial, choose) {
  const buttons = labels.map((label, index) => element('button', {
    'aria-pressed': index === initial,
    onclick: () => {
      buttons.forEach((button, i) => button.setAttribute('aria-pressed', i === index));
      choose(index);
    },
  }, label));
  return element('span.choice', buttons);
}

function checkbox(label, checked, change) {
  const input = element('input', {type: 'checkbox', onchange: () => change(input.checked)});
  input.checked = checked;
  return element('label', input, label);
}

function viewer(pass) {
  if (!pass.width || !pass.height) return element('p.note', 'The render area is empty.');
  const blocks = blocksOf(pass);
  const pinned = pass.findings.filter(finding => finding.pixel);
  const layerCount = Math.max(0, ...pass.attachments.map(it => it.picture_count));
  const state = {
    attachment: Math.max(0, pass.attachments.findIndex(it => it.stored_B && it.aspect === 1)),
    layer: pinned[0]?.pixel.layer < layerCount ? pinned[0].pixel.layer : 0,
    map: undefined,
    hasGrid: true,
  };
  const area = {x: pass.x, y: pass.y, width: pass.width, height: pass.height};
  const hint = 'Point at the picture for the counts of a block and its tile.';
  const readout = element('span.readout', hint);
  const legend = element('span');
  const svg = shape('svg', {
    viewBox: Object.values(area).join(' '), role: 'img', 'aria-label': 'The picture under the tile grid',
    onmouseleave: () => readout.replaceChildren(hint),
    onmousemove: event => {
      const box = svg.getBoundingClientRect();
      const at = (share, size) => Math.min(Math.max(Math.floor(share * size), 0), size - 1);
      readout.replaceChildren(describePoint(pass, blocks,
        pass.x + at((event.clientX - box.left) / box.width, pass.width),
        pass.y + at((event.clientY - box.top) / box.height, pass.height)));
    },
  });
  const stage = element('div.stage', {style: `--width: ${pass.width}; --height: ${pass.height}`},
    svg, pinned.map(finding => pin(pass, finding)));

  function update(change) {
    Object.assign(state, change);
    const attachment = pass.attachments[state.attachment];
    const picture = attachment?.picture_count && data.pictures[attachment.first_picture + state.layer];
    const heat = state.map && heatMap(blocks, state.map);
    svg.replaceChildren();
    fill(svg, {}, [
      picture && shape('image', {class: 'picture', href: picture, ...area}),
      heat?.image,
      state.hasGrid && [tileGrid(pass), pass.findings.map(faultyTile)],
    ]);
    legend.replaceChildren(heat?.legend ?? (picture ? '' : 'The page has no picture of this.'));
  }
  update({});

  const layers = Array.from({length: layerCount}, (_, layer) => `layer ${layer}`);
  return element('div.viewer',
    element('div.tools',
      choice(['Picture', ...Object.keys(HEAT_MAPS)], 0, i => update({map: Object.values(HEAT_MAPS)[i - 1]})),
      checkbox('Tile grid', true, hasGrid => update({hasGrid})),
      checkbox('Magnify', false, on => stage.classList.toggle('magnified', on)),
      legend),
    element('div.window', stage),
    element('div.tools',
      pass.attachments.length > 1 &&
        choice(pass.attachments.map(it => it.title), state.attachment, attachment => update({attachment})),
      layerCount > 1 && choice(layers, state.layer, layer => update({layer})),
      readout));
}
