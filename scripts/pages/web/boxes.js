// Runs in the page. Leaves out the blocks that do not fit on it, and returns the rest with their lines.
() => {
  const main = document.querySelector("main");
  const fits = (node) => node.getBoundingClientRect().bottom <= main.getBoundingClientRect().bottom;
  while (main.lastElementChild && !fits(main.lastElementChild)) main.lastElementChild.remove();
  const pen = document.createElement("canvas").getContext("2d");
  const edges = ({ left, top, right, bottom }) => [left, top, right, bottom];

  const linesOf = (node) => {
    const text = node.firstChild;
    if (!text) return [];
    const style = getComputedStyle(node);
    pen.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    const {
      fontBoundingBoxAscent: ascent,
      actualBoundingBoxAscent: up,
      actualBoundingBoxDescent: down,
    } = pen.measureText("الكرن جعل");
    const lines = [];
    for (const word of text.data.matchAll(/\S+/g)) {
      const range = new Range();
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      for (const [n, box] of [...range.getClientRects()].entries()) {
        const y = box.top + ascent;
        if (!lines.length || y - lines.at(-1).y > up) {
          lines.push({
            y,
            up,
            down,
            left: box.left,
            right: box.right,
            words: [],
            light: style.color === "rgb(255, 255, 255)",
          });
        }
        const line = lines.at(-1);
        line.left = Math.min(line.left, box.left);
        line.right = Math.max(line.right, box.right);
        if (!n) line.words.push(word[0]);
      }
    }
    return lines;
  };

  return [...document.querySelectorAll("[data-role], [data-picture], table")].map((node) => ({
    box: edges(node.getBoundingClientRect()),
    role: node.dataset.role,
    picture: node.dataset.picture,
    lines: node.dataset.role ? linesOf(node) : [],
    rows: [...(node.rows ?? [])].map((row) =>
      [...row.cells].map((cell) => ({
        box: edges(cell.getBoundingClientRect()),
        span: cell.colSpan,
        lines: linesOf(cell),
      })),
    ),
  }));
};
