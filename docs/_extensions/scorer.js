// Sphinx ranks a word in any heading as highly as one in a page's title, and Python names above both.
// Here a page whose title contains the query comes first. The weights are Sphinx's defaults.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,

  score: ([page, title, anchor, , score]) => {
    const query = new URLSearchParams(location.search).get("q").trim().toLowerCase();
    const isGuide = !anchor && !page.startsWith("api/");
    return isGuide && title.toLowerCase().includes(query) ? score + 100 : score;
  },
};
