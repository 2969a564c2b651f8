"""The Study page: the paper's experiment, filling in as results arrive."""

import io
import zipfile
from dataclasses import replace
from functools import partial

import streamlit as st

from mdirp.runs import Contents, Run
from mdirp.runs.study_task import resumed_request, study_in
from mdirp.study import Study, export, figures, tables
from mdirp.study.findings import findings
from mdirp.study.means import PAPER, SOURCE_NAMES, Means, means_by_source, published
from mdirp.wording import count

from ..shell import session
from ..widgets import run_status
from ..widgets.basics import caption, headline, notice, page_title, show_chart, show_table
from ..widgets.exports import download_menu
from .setup import show_setup
from .tables import show_tables

_SHARES, _TABLES, _CONCLUSIONS = _VIEWS = "Cost shares", "Tables and plans", "The paper's conclusions"


def show() -> None:
    run = session.current_run("study")
    if run is None:
        page_title("Study", "The paper's experiment")
        run_status.compile_notice()
        show_setup()
        st.markdown("**What the paper published** · mean over its 50 networks")
        show_chart(figures.overview_figure({PAPER: published()}), key="study-published")
        return
    contents = session.contents_of(run)
    _top_bar(run, contents)
    answer = st.container()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        view = st.segmented_control(
            "View", _VIEWS, default=_SHARES, required=True, key="study-view", label_visibility="collapsed"
        )
        if view != _CONCLUSIONS:
            st.toggle("Show the paper's figures", key="study-paper")
        if view == _SHARES:
            st.toggle("Show amounts", key="study-amounts")
    if run.active:
        with answer:
            run_status.follow(run, _lead, every=0.7)
        run_status.follow(run, partial(_body, view), every=1.5)
    else:
        with answer:
            _lead(run, contents)
        _body(view, run, contents)


def _top_bar(run: Run, contents: Contents) -> None:
    study = study_in(contents)
    with st.container(horizontal=True, vertical_alignment="center"):
        page_title(run.name, run_status.provenance(run, with_method=False))
        run_status.stop_button(run)
        if not run.active and study.pending and st.button("Resume", type="primary", icon=":material/resume:"):
            session.start_run("study", run.name, resumed_request(contents), run.settings, on_network=False)
            st.rerun()
        if not run.active and study.outcomes:
            files = {
                "Web page, works offline": ("study.html", partial(export.html_bytes, study)),
                "Excel workbook": ("study.xlsx", partial(export.workbook_bytes, study)),
                "CSV files, zipped": ("study-csv.zip", partial(_zipped_csv, study)),
            }
            download_menu(files, key="study")
        st.button("New study", icon=":material/add:", on_click=session.close_runs, args=("study",))


def _zipped_csv(study: Study) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in export.csv_files(study).items():
            archive.writestr(name, data)
    return content.getvalue()


def _lead(run: Run, contents: Contents) -> None:
    study = study_in(contents)
    if study.complete:
        method, cases = next(iter(study.complete.items()))
        so_far = " so far" if run.active else ""
        over = f"over {count(len(cases), 'network')}{so_far}"
        basis = f"Against delivering any quantity (ML-ML), {over}, by the {method} method."
        headline(tables.headline(study), f"{basis} {tables.leftover(study)}")
    else:
        headline("The first results are on their way." if run.active else tables.headline(study))
    if run.active:
        done, total = len(study.outcomes), study.design.solves
        text = run_status.waiting_for(run) if run.state == "queued" else f"{done:,} of {total:,} solves done"
        st.progress(done / total, text)
    run_status.show_ending(run, kept=bool(study.complete))


def _body(view: str, run: Run, contents: Contents) -> None:
    study = study_in(contents)
    sources = means_by_source(study, paper=st.session_state.get("study-paper", False))
    with st.container():
        if problems := study.problems():
            lines = [why if why.startswith(name) else f"{name}: {why}" for name, why in problems]
            notice("warning", lines, "Left out of the tables")
    if not sources:
        return
    if view == _SHARES:
        _shares(sources)
    elif view == _TABLES:
        show_tables(run, contents, study, sources)
    else:
        if caveat := tables.caveat(study):
            caption(caveat)
        show_chart(figures.findings_figure(findings(study)), key="study-findings", alt=_CONCLUSIONS)
        table = tables.findings_table(study)
        for method in study.complete:
            show_table(replace(table, rows=[row for row in table.rows if SOURCE_NAMES[method] in row]))
        caption(" ".join(tables.method_notes(study)[-2:]))
    if view != _CONCLUSIONS and st.session_state.get("study-paper") and PAPER not in sources:
        caption("The paper has figures only for 30, 35, 40, 45 and 50 customers.")


def _shares(sources: dict[str, Means]) -> None:
    shares = not st.session_state.get("study-amounts")
    for holding in ("high", "low"):
        for source, means in sources.items():
            if any(kind == holding for kind, _ in means):
                title = tables.chart_title(source, holding)
                st.markdown(f"**{title}**")
                chart = figures.shares_figure(means, holding, shares=shares)
                show_chart(chart, key=f"study-{source}-{holding}", alt=title, view=str(shares))
    st.markdown("**All networks together**")
    show_chart(figures.overview_figure(sources, shares=shares), key="study-overview", view=str(shares))
