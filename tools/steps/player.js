// Steps through the runs that the page holds as JSON. Names from a trace reach the page only as text.
'use strict';

const MOST_ON_A_FACE = 12, STRING_REACH = 40, HISTORY_STEPS = 24, PLAY_MILLISECONDS = 1500;
const byId = id => document.getElementById(id);
const runs = [...document.querySelectorAll('script.run')].map(script => JSON.parse(script.textContent));
const references = runs[0].steps;
let position = 0, timer = null;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const spell = step => step.page + (step.write ? 'w' : '');
const frameOf = (step, page) => step.frames.findIndex(frame => frame?.page === page);

// ---- What each step needs beyond its JSON: the counts so far, and the way that the hand went ----

function followHand(run, before, step) {
  const found = step.frames.findIndex(frame => frame?.hand), from = before.turned % run.frames;
  const ahead = found < 0 ? 0 : (found - from + run.frames) % run.frames;
  const victim = step.victims.length === 1 ? frameOf(before, step.victims[0]) : -1;

  if (victim < 0 || (victim + 1) % run.frames !== found)
    return {turned: before.turned + ahead, swept: 0};
  const distance = index => (index - from + run.frames) % run.frames;
  const cameRound = step.cleared?.some(page => distance(frameOf(before, page)) >= distance(victim));
  const swept = distance(victim) + 1 + (cameRound ? run.frames : 0);
  return {turned: before.turned + swept, swept};
}

function statesOf(run) {
  const frames = run.start ?? Array(run.frames).fill(null);
  const turned = Math.max(0, frames.findIndex(frame => frame?.hand));
  const states = [{ref: 0, frames, victims: [], faults: 0, writes: 0, turned, swept: 0}];

  for (const step of run.steps) {
    const before = states.at(-1);
    states.push({...step, faults: before.faults + step.fault, writes: before.writes + step.written,
                 ...followHand(run, before, step)});
  }
  return states;
}

// ---- One policy ----

function onFace(run, place, radius) {
  const angle = 2 * Math.PI * place / run.frames;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

function markOf(run, step, frame, index) {
  if (!frame)
    return ['empty'];
  if (frame.page === step.page) {
    const old = run.states[step.ref - 1].frames[index]?.page;
    return !step.fault ? ['hit', 'hit'] : ['loaded', step.victims.includes(old) ? `was ${old}` : 'loaded'];
  }
  return step.cleared?.includes(frame.page) ? ['passed', 'A 1\u21920'] : [''];
}

function drawFrame(run, step, frame, index) {
  const [kind, tag] = markOf(run, step, frame, index);
  const bit = (name, set) => element('span', set ? 'bit set' : 'bit', name, element('span', 'value', `=${Number(set)}`));
  const card = element('li', `frame ${kind}${frame?.hand ? ' at-hand' : ''}`, element('span', 'number', `#${index}`),
                       element('span', frame?.page.length > 2 ? 'page long' : 'page', frame?.page ?? '\u2013'));

  if (frame)
    card.append(element('span', 'bits', run.about.accessed ? bit('A', frame.accessed) : '', bit('D', frame.dirty)),
                element('span', 'note', frame.note));
  if (tag)
    card.append(element('span', 'tag', tag));
  if (run.hasFace) {
    const [x, y] = onFace(run, index, 36);
    card.style.cssText = `left: ${50 + x}%; top: ${50 + y}%; font-size: ${Math.min(1, 5.4 / run.frames)}em`;
  } else if (run.frames > MOST_ON_A_FACE) {
    card.style.fontSize = '.7em';
  }
  return card;
}

// The sweep is a spiral, so that a second turn does not hide the first.
function drawHand(run, step, moving) {
  const hand = run.section.querySelector('.hand'), points = [];

  hand.classList.toggle('moving', moving);
  hand.style.rotate = `${step.turned / run.frames}turn`;
  for (let part = 0; step.swept && part <= 80; part++) {
    const behind = step.swept * part / 80;
    points.push(onFace(run, step.turned - behind, 34 - 9 * behind / run.frames));
  }
  run.section.querySelector('.sweep').setAttribute('d', points.length ? `M${points.join('L')}` : '');
}

function tell(run, step) {
  if (!step.ref)
    return ['Start', run.about.summary ? `The rule: ${run.about.summary}.` : ''];
  const tick = run.about.tick_refs && step.ref % run.about.tick_refs === 0 ? ' A tick follows.' : '';
  const access = `${step.write ? 'Writing' : 'Reading'} ${step.page}`;
  const evicts = `evicts ${step.victims.join(', ')}${step.written ? ', which is written out' : ', with no write'}`;
  const outcome = step.victims.length ? evicts : step.fault ? 'takes a free frame' : 'finds it in memory';
  return [step.fault ? 'Fault' : 'Hit', `${access} ${outcome}.${tick}`];
}

// The table of the latest steps: as many as fit.
function drawHistory(run) {
  const steps = run.states.slice(Math.max(run.start ? 0 : 1, position - HISTORY_STEPS), position + 1);
  const row = (heading, cell) => element('tr', '', element('th', '', heading), ...steps.map(cell));
  const frameRow = (_, index) => row(`#${index}`, step => {
    const page = step.frames[index]?.page, loaded = step.fault && page === step.page;
    return element('td', loaded ? 'new' : '', (page ?? '\u2013') + (loaded ? '*' : ''));
  });
  const history = run.section.querySelector('.history');

  history.firstElementChild.replaceChildren(
      row('page', step => element('td', '', step.ref ? spell(step) : 'start')), ...run.states[0].frames.map(frameRow),
      row('fault', step => element('td', '', (step.fault ? 'F' : '') + (step.written ? '+W' : ''))));
  history.style.visibility = steps.length ? '' : 'hidden';
  const {rows} = history.firstElementChild;
  let excess = history.scrollWidth - history.clientWidth;
  const surplus = [...rows[0].cells].slice(1, -1).filter(cell => (excess -= cell.offsetWidth) + cell.offsetWidth > 0);
  for (const tableRow of rows)
    surplus.forEach(() => tableRow.deleteCell(1));
}

function drawRun(run, moving) {
  const step = run.states[position], [badge, event] = tell(run, step);
  const part = selector => run.section.querySelector(selector);

  part('.faults').textContent = step.faults;
  part('.hits').textContent = step.ref - step.faults;
  part('.writes').textContent = step.writes;
  part('.frames').replaceChildren(...step.frames.map((frame, index) => drawFrame(run, step, frame, index)));
  part('.badge').textContent = badge;
  part('.badge').className = `badge ${badge.toLowerCase()}`;
  part('.event').textContent = event;
  part('.why').textContent = step.why ?? '';
  drawHand(run, step, moving);
  drawHistory(run);
}

function legendOf({about, hasFace}) {
  return [about.accessed && (about.load_accessed ? 'A: accessed.' : 'A: accessed since loading.'), 'D: dirty. W: written out.',
          hasFace ? 'Dots: the sweep.' : about.hand && '\u25b2\ufe0e: the hand.',
          about.legend && `Under the bits: ${about.legend}.`].filter(Boolean).join(' ');
}

function addRun(run) {
  run.states = statesOf(run);
  run.hasFace = run.about.hand && run.frames <= MOST_ON_A_FACE;
  run.section = byId('policy').content.firstElementChild.cloneNode(true);
  run.section.querySelector('h2').textContent = run.policy;
  run.section.querySelector('.memory').classList.toggle('face', run.hasFace);
  run.section.querySelector('.legend').textContent = legendOf(run);
  run.section.style.setProperty('--zoom', run.hasFace ? Math.max(1, Math.min(run.frames / 7, 1.35)) : 1);
  byId('policies').append(run.section);
}

// ---- Moving ----

function drawString() {
  const string = byId('string');

  string.replaceChildren(...references.slice(Math.max(0, position - STRING_REACH), position + STRING_REACH).map(step => {
    const button = element('button', step.ref < position ? 'past' : '', spell(step));
    button.onclick = () => go(step.ref);
    button.tabIndex = -1;
    button.ariaCurrent = step.ref === position ? 'step' : null;
    return button;
  }));
  const current = string.querySelector('[aria-current]');
  string.scrollLeft = current ? current.offsetLeft - (string.clientWidth - current.offsetWidth) / 2 : 0;
}

function show(wanted) {
  const before = position;

  position = Math.max(0, Math.min(wanted, references.length));
  byId('position').textContent = `Step ${position} of ${references.length}`;
  byId('slider').value = position;
  for (const id of ['first', 'back'])
    byId(id).ariaDisabled = position === 0;
  for (const id of ['next', 'last', 'fault'])
    byId(id).ariaDisabled = position === references.length;
  drawString();
  for (const run of runs)
    drawRun(run, Math.abs(position - before) === 1);
}

function setPlaying(playing) {
  clearInterval(timer);
  timer = !playing ? null : setInterval(() => {
    show(position + 1);
    if (position === references.length)
      setPlaying(false);
  }, PLAY_MILLISECONDS);
  byId('play').textContent = playing ? 'Pause' : 'Play';
}

function go(wanted) {
  setPlaying(false);
  show(wanted);
}

function nextFault() {
  let ref = position + 1;
  while (ref < references.length && !runs.some(run => run.states[ref].fault))
    ref++;
  return ref;
}

const actions = {
  first: () => go(0),
  back: () => go(position - 1),
  next: () => go(position + 1),
  last: () => go(references.length),
  fault: () => go(nextFault()),
  play() {
    if (!timer)
      show(position < references.length ? position + 1 : 0);
    setPlaying(!timer && position < references.length);
  },
};

// A presenter's remote control sends PageUp and PageDown.
const keys = {home: 'first', arrowleft: 'back', pageup: 'back', arrowright: 'next', pagedown: 'next', ' ': 'next',
              end: 'last', f: 'fault', p: 'play'};

function onKey(event) {
  const action = actions[keys[event.key.toLowerCase()]];
  const pressesButton = event.key === ' ' && event.target.matches('footer button');

  if (action && !pressesButton && !event.ctrlKey && !event.altKey && !event.metaKey) {
    event.preventDefault();
    action();
  }
}

const goToLinkedStep = () => go(parseInt(location.hash.slice(1), 10) || 0);

runs.forEach(addRun);
document.title = `${runs.map(run => run.policy).join(', ')} in ${runs[0].frames} frames, step by step`;
for (const [id, action] of Object.entries(actions))
  byId(id).onclick = action;
byId('slider').max = references.length;
byId('slider').oninput = event => go(Number(event.target.value));
addEventListener('keydown', onKey);
addEventListener('hashchange', goToLinkedStep);
addEventListener('resize', () => show(position));
goToLinkedStep();
