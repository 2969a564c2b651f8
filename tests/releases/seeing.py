"""What a page shows that a later release must show too."""

import re

_LABELS = """(controls) => controls.map((control) => {
    const copy = control.cloneNode(true);
    copy.querySelectorAll("[data-testid=stIconMaterial]").forEach((icon) => icon.remove());
    return copy.textContent.trim();
})"""
_CONTROLS = "button, [role=tab], [role=radio], [data-testid=stPageLink-NavLink]"
_FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?%?")


def seen_on(page):
    """The figures of the answer and of the tables of money, and the labels of the controls."""
    main = page.get_by_test_id("stMain")
    main.locator("h1, h2").first.wait_for()
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()
    page.locator("[data-testid=stSkeleton]").first.wait_for(state="detached")
    texts = main.locator(".headline h2, .typeset td.money").all_text_contents()
    return {
        "figures": sorted({figure.rstrip(",") for text in texts for figure in _FIGURE.findall(text)}),
        "labels": sorted(set(main.locator(_CONTROLS).evaluate_all(_LABELS)) - {""}),
    }
