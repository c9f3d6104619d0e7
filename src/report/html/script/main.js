// Opens the page.

byId("title").textContent = document.title;
byId("verdict").textContent = run.verdict;
byId("verdict").classList.toggle("failed", run.verdict.startsWith("failed"));
for (const warning of run.warnings) byId("warnings").append(make("li", "", `warning: ${warning}`));
if (run.skipped.length > 0) byId("warnings").append(make("li", "", `not run: ${run.skipped.join(", ")}`));
if (cellSubjects.length > 0) {
  buildRuleTable(buildCellTable());
  if (run.library) buildMatrix(run.library);
  for (const listen of [listenToPointer, listenToKeys, listenToList, listenToSteps, listenToHistory]) listen();
  followAddress();
  if (here.subject.pair) showTab("abutments");
}
