// What the server cannot do for a page: notice that the server has gone, keep the theme, and pan and zoom the diagram.
'use strict';

// The same as Session.Patience, after which the server refuses a click that was held up.
const patienceMs = 8000;
let timers = [];
let isClosed = false;

function setOffline(isOffline) {
  document.getElementById('offline').hidden = !isOffline;
  document.getElementById('room').inert = isOffline;
}

window.tdrc = {
  beat() {
    setOffline(isClosed);
    timers.forEach(clearTimeout);
    timers = [setTimeout(() => setOffline(true), patienceMs), setTimeout(reloadWhenBack, 8 * patienceMs)];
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
  svg.toggleAttribute('data-close', svg.getScreenCTM().a > 1.3);
}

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
