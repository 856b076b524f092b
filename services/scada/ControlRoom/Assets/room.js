// What the server cannot do for a page: notice that the server has gone, keep the theme, and pan and zoom the diagram.
'use strict';

// The same as Session.BeatTimeout, after which the server refuses a click that was held up.
const beatTimeoutMs = 8000;
let timers = [];
let isClosed = false;
let clicked;

function setOffline(isOffline) {
  document.getElementById('offline').hidden = !isOffline;
  document.getElementById('room').inert = isOffline;
}

window.tdrc = {
  beat() {
    setOffline(isClosed);
    timers.forEach(clearTimeout);
    timers = [setTimeout(() => setOffline(true), beatTimeoutMs), setTimeout(reloadWhenBack, 8 * beatTimeoutMs)];
  },

  // What was clicked on the diagram is in view already. Anything else is zoomed to.
  showOnDiagram(name) {
    const svg = document.querySelector('svg.one-line');
    if (!svg) {
      return;
    }
    resizes.disconnect();
    resizes.observe(svg);
    const shape = name !== clicked && svg.querySelector(`[data-element="${CSS.escape(name)}"] > :is(.wire, rect, circle)`);
    clicked = undefined;
    if (shape) {
      zoomTo(svg, shape);
    }
  },
};

// A page never resumes. It loads anew, so nothing that was begun before the break can go on after it.
async function reloadWhenBack() {
  if (isClosed) {
    return;
  }
  isClosed = true;
  setOffline(true);
  for (;;) {
    await new Promise(resume => setTimeout(resume, 2000));
    if (await fetch('health/live', { cache: 'no-store' }).then(answer => answer.ok, () => false)) {
      return location.reload();
    }
  }
}

Blazor.start({
  ssr: { disableDomPreservation: true },
  circuit: { logLevel: 3, reconnectionHandler: { onConnectionDown: reloadWhenBack, onConnectionUp() {} } },
});

function toggleTheme() {
  const root = document.documentElement;
  const isDark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = isDark ? 'light' : 'dark';
  document.cookie = `tdrc.theme=${root.dataset.theme}; path=/; max-age=31536000; samesite=lax`;
}

function toDiagram(svg, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}

function zoom(svg, factor, about) {
  const view = svg.viewBox.baseVal;
  const wholeWidth = Number(svg.dataset.whole.split(' ')[2]);
  const scale = Math.min(Math.max(view.width / factor, 120), wholeWidth * 1.5) / view.width;
  const { x, y } = about ?? { x: view.x + view.width / 2, y: view.y + view.height / 2 };
  svg.setAttribute('viewBox', [x - (x - view.x) * scale, y - (y - view.y) * scale, view.width * scale, view.height * scale].join(' '));
  fitDetail(svg);
}

function zoomTo(svg, shape) {
  const box = shape.getBoundingClientRect();
  const from = toDiagram(svg, { clientX: box.left, clientY: box.top });
  const to = toDiagram(svg, { clientX: box.right, clientY: box.bottom });
  const scale = Math.min(2.8, svg.clientWidth / (to.x - from.x + 120), svg.clientHeight / (to.y - from.y + 120));
  const [width, height] = [svg.clientWidth / scale, svg.clientHeight / scale];
  svg.setAttribute('viewBox', [(from.x + to.x - width) / 2, (from.y + to.y - height) / 2, width, height].join(' '));
  fitDetail(svg);
}

// Labels keep their size on the screen and symbols stop growing, so zooming in makes room for more of them.
function fitDetail(svg) {
  const scale = svg.getScreenCTM()?.a || 1;
  const symbol = Math.min(1, 1.4 / scale);
  svg.style.setProperty('--symbol', symbol);
  svg.style.setProperty('--px', `${1 / scale / symbol}px`);
  svg.dataset.view = scale > 2 ? 'near' : scale < 0.55 ? 'far' : 'fit';
}

const resizes = new ResizeObserver(entries => entries.forEach(entry => fitDetail(entry.target)));

function pan(svg, dx, dy) {
  svg.viewBox.baseVal.x += dx;
  svg.viewBox.baseVal.y += dy;
}

const diagramActions = {
  '+': svg => zoom(svg, 1.4),
  '-': svg => zoom(svg, 1 / 1.4),
  '0': svg => { svg.setAttribute('viewBox', svg.dataset.whole); zoom(svg, 1); },
  ArrowLeft: svg => pan(svg, -svg.viewBox.baseVal.width / 10, 0),
  ArrowRight: svg => pan(svg, svg.viewBox.baseVal.width / 10, 0),
  ArrowUp: svg => pan(svg, 0, -svg.viewBox.baseVal.height / 10),
  ArrowDown: svg => pan(svg, 0, svg.viewBox.baseVal.height / 10),
};

let drag;

addEventListener('click', event => {
  if (drag?.hasMoved) {
    event.stopPropagation();
  } else if (event.target.closest('[data-toggle-theme]')) {
    toggleTheme();
  } else if (event.target.closest('[data-element]')) {
    clicked = event.target.closest('[data-element]').dataset.element;
    Blazor.navigateTo(event.target.closest('svg.one-line').dataset.link + encodeURIComponent(clicked));
  } else {
    diagramActions[event.target.closest('[data-zoom]')?.dataset.zoom]?.(document.querySelector('svg.one-line'));
  }
  drag = undefined;
}, true);

addEventListener('keydown', event => {
  drag = undefined;
  if (event.target.matches('svg.one-line') && event.key in diagramActions && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    diagramActions[event.key](event.target);
  }
});

addEventListener('wheel', event => {
  const svg = event.target.closest('svg.one-line');
  if (svg) {
    event.preventDefault();
    zoom(svg, Math.exp(-event.deltaY / 500), toDiagram(svg, event));
  }
}, { passive: false });

addEventListener('pointerdown', event => {
  const svg = event.target.closest('svg.one-line');
  drag = svg ? { svg, held: toDiagram(svg, event), x: event.clientX, y: event.clientY, hasMoved: false } : undefined;
});

addEventListener('pointermove', event => {
  if (drag && event.buttons === 1 && (drag.hasMoved ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 4)) {
    const now = toDiagram(drag.svg, event);
    pan(drag.svg, drag.held.x - now.x, drag.held.y - now.y);
  }
});
