/** Runs in the page. Lists what a reader would trip over in its headline and plots. */
export function layoutFaults() {
  const faults: string[] = [];
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push('the page scrolls sideways');
  for (const { textContent } of document.querySelectorAll('#verdict, figure text, th, td.text'))
    if (/\{"|":|\[object|\bNaN\b/.test(textContent!)) faults.push(`JSON or NaN in "${textContent}"`);

  /** The four corners of a line of text on the screen, without the space above and below its letters. */
  const cornersOf = (text) => {
    const { x, y, width, height } = text.getBBox();
    const [top, bottom] = [y + 2, y + height - 2];
    const corners = [
      [x, top],
      [x + width, top],
      [x + width, bottom],
      [x, bottom],
    ];
    return corners.map(([across, down]) => new DOMPoint(across, down).matrixTransform(text.getScreenCTM()));
  };
  /** Two rectangles are apart when a side of one divides them. */
  const divides = (own, other) =>
    own.some((from, at) => {
      const to = own[(at + 1) % 4];
      return other.every(({ x, y }) => (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x) <= 0);
    });

  for (const svg of document.querySelectorAll('svg')) {
    const title = svg.querySelector('.role-title-text')?.textContent ?? 'figure';
    const say = (fault) => faults.push(`${title}: ${fault}`);
    const isShown = (text) => text.textContent !== '' && text.getAttribute('opacity') !== '0';
    const texts = [...svg.querySelectorAll('text')]
      .filter(isShown)
      .map((text) => ({ words: text.textContent!, corners: cornersOf(text) }));
    const { left, right, top, bottom } = svg.getBoundingClientRect();
    texts.forEach(({ words, corners }, at) => {
      if (corners.some(({ x, y }) => x < left - 0.5 || x > right + 0.5 || y < top - 0.5 || y > bottom + 0.5))
        say(`"${words}" is clipped`);
      if (words.endsWith('…')) say(`"${words}" is cut short`);
      for (const other of texts.slice(0, at))
        if (!divides(corners, other.corners) && !divides(other.corners, corners))
          say(`"${words}" overlaps "${other.words}"`);
    });
    for (const axis of svg.querySelectorAll('.role-axis-label')) {
      const ticks = [...axis.querySelectorAll('text')].filter(isShown).map(({ textContent }) => textContent!);
      if (new Set(ticks).size < ticks.length) say(`a tick repeats in ${ticks.join(' ')}`);
      if (ticks.some((tick) => /\.\d*[1-8]\d{7}|⁻.{3}/.test(tick))) say(`unreadable ticks: ${ticks.join(' ')}`);
    }
    for (const { textContent } of svg.querySelectorAll('.role-axis-title text'))
      if (/^(events|share|probability|cov|cv)$|^(schemes|params)\./.test(textContent!))
        say(`an axis is named "${textContent}"`);
  }
  return faults;
}
