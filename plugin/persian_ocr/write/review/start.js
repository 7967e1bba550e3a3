// The review page opens: stored work goes back into it, and the first page is shown.
for (const page of pages) {
  linesOn(page).forEach((line) => readings.set(line, line.cloneNode(true)));
  restore(page);
}
controlKeys.KeyS = save;
byId("save").addEventListener("click", save);
count();
show(0);
