// Keeps a run's headline, rows and chart moving from plan/feed.py. It follows chart.js, as `drawChart`.

const PACE = 450;
const EAGER_CHARTS = 5;
const BEATS_A_CHART = 3;
const BEATS_TO_RESULTS = 3;

async function fetchNews(live) {
  // The chart costs ten times the rest, so it skips beats once the costs have stopped plunging.
  const withChart = live.charts < EAGER_CHARTS || live.beats++ % BEATS_A_CHART === 0;
  const answer = await fetch(live.data.feed + (withChart ? `?after=${live.revision}` : ""), { cache: "no-store" });
  return answer.json();
}

function showNews(live, news) {
  const view = live.parentElement.closest(".st-key-plan-live");
  const heading = view.querySelector(".headline h2");
  const rows = view.querySelector(".pairs");
  if (heading && news.status && heading.textContent !== news.status) heading.textContent = news.status;
  if (rows && news.rows && rows.shown !== news.rows) rows.innerHTML = rows.shown = news.rows;
  if (news.figure) {
    live.charts++;
    live.revision = news.revision;
    live.dropChart = drawChart({ parentElement: live.parentElement, data: { ...live.data, figure: news.figure } });
  }
  // After a click on Stop the results are on their way already, and telling would start them again.
  if (news.stage === "stopped" && live.beatsStopped++ < BEATS_TO_RESULTS) return;
  // The rest of the page has to know when the first plan comes, and when the run ends.
  if (news.stage !== live.data.stage && news.stage !== live.told) live.tell("stage", (live.told = news.stage));
}

async function followRun(live) {
  while (live.parentElement.isConnected) {
    const pause = new Promise((resolve) => setTimeout(resolve, live.told || live.data.stage !== "starting" ? PACE : PACE / 3));
    try {
      if (!document.hidden) showNews(live, await fetchNews(live));
    } catch {
      // The server is away. Streamlit says so, and the next poll tries again.
    }
    await pause;
  }
  live.dropChart?.();
  delete live.parentElement.live;
}

export default function ({ parentElement, data, setTriggerValue }) {
  const started = parentElement.live;
  const live = (parentElement.live ??= { parentElement });
  if (live.data?.feed !== data.feed) Object.assign(live, { revision: -1, charts: 0, beats: 1, beatsStopped: 0, told: undefined });
  Object.assign(live, { data, tell: setTriggerValue });
  if (!started) followRun(live);
}
