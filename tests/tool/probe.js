// Added to the end of a report: uses it as a person would, and notes what shows.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => all(selector, root).map(node => node.textContent);
const press = (label, root) => all('button', root).find(button => button.textContent.endsWith(label)).click();

window.addEventListener('load', () => {
  const [background, patch, seam] = all('.pass');
  const box = seam.querySelector('svg').getBoundingClientRect();
  const pin = seam.querySelector('.pin').getBoundingClientRect();
  const seen = {
    title: document.title,
    headings: texts('.pass h3'),
    commands: texts('.finding dd'),
    foreign: all('img, iframe, [onerror]').length,
    fetched: performance.getEntriesByType('resource').length,
    overflows: document.documentElement.scrollWidth > window.innerWidth,
    grid: patch.querySelector('.grid path').getAttribute('d'),
    onChip: texts('.on-chip li', background),
    traffic: texts('.traffic li', background),
    advice: texts('.advice', background),
    pin: [(pin.x + pin.width / 2 - box.x) / box.width, (pin.y + pin.height / 2 - box.y) / box.height],
    marked: texts(seam.querySelector('.pin').getAttribute('href') + ' .marked'),
  };

  const picture = () => background.querySelector('.picture').getAttribute('href');
  const color = picture();
  press('(depth)', background);
  seen.switches = picture() !== color;

  press('Fragments', patch);
  seen.legend = texts('.legend', patch);
  seen.hasHeat = all('.heat', patch).length;
  const svg = patch.querySelector('svg');
  const {x, y, width, height} = svg.getBoundingClientRect();
  svg.dispatchEvent(new MouseEvent('mousemove', {clientX: x + width * 20.5 / 200, clientY: y + height * 24.5 / 100}));
  seen.readout = texts('.readout', patch);

  document.body.replaceChildren(encodeURIComponent(JSON.stringify(seen)));
});
