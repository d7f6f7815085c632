"""Clew's web app: the navigation and the shared sidebar. Start it with `clew serve`."""

import streamlit as st
from starlette.middleware import Middleware

from clew.ui.access.gate import Gate
from clew.ui.access.visitor import show_account
from clew.ui.components import ICON, module_route, mount
from clew.ui.guard import Guard
from clew.ui.messages import report_fault, reporting_errors
from clew.ui.network import vis_route
from clew.ui.shell import page_routes

# By what people want to do: a page's file under pages/, its title and its Material icon.
# The first is the home page.
PAGES = {
    "": (("overview", "Overview", "dashboard"), ("search", "Search", "search")),
    "Read": (
        ("reader", "Reader", "article"),
        ("chronology", "Chronology", "timeline"),
        ("forage", "Forage", "travel_explore"),
    ),
    "Find connections": (
        ("leads", "Leads", "explore"),
        ("entity", "Entity", "person"),
        ("network", "Network", "hub"),
        ("bundles", "Bundles", "account_tree"),
    ),
    "See patterns": (
        ("flows", "Flows", "waves"),
        ("matrix", "Matrix", "gradient"),
        ("grid", "Grid", "grid_on"),
        ("projection", "Projection", "scatter_plot"),
        ("query", "Query", "terminal"),
    ),
    "Prepare": (("load", "Load", "upload"), ("identity", "Who is who", "badge")),
    "Report": (("findings", "Findings", "push_pin"), ("export", "Export", "download")),
}
# What Streamlit has no option for: the side margins, which take a seventh of a laptop's page; a
# table without its own download, which would write a name such as =A1 as a formula; a button that
# shows only its icon but keeps its name for screen readers; a fixed-width font for Cypher; and a
# spinner that does not push Forage's picture down, since each move draws it again. A component
# that draws nothing takes no room.
STYLE = """<style>
.stMainBlockContainer { padding-inline: 1.5rem }
.st-key-clew-safeguards { display: none }
.stDataFrame button[aria-label="Download as CSV"] { display: none }
[class*="st-key-icon-"] button { min-height: 1.6rem }
[class*="st-key-icon-"] button [data-testid="stMarkdownContainer"] {
    position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%)
}
.st-key-query-typed textarea { font-family: "Source Code Pro", monospace }
.stMain:has(.st-key-clew-forage) .stElementContainer:has(.stSpinner) {
    position: fixed; top: 5rem; right: 1.5rem; width: auto
}
</style>"""


def main() -> None:
    from clew.ui.address import hold_address, synchronise
    from clew.ui.navigation import follow
    from clew.ui.sidebar import show_sidebar

    hold_address()
    # Before the navigation, which would otherwise fetch the page's icon for the tab from a CDN.
    st.set_page_config(page_icon=ICON, layout="wide", initial_sidebar_state=280)
    st.html(STYLE)
    page = st.navigation(
        {
            menu: [
                st.Page(f"pages/{name}.py", title=title, icon=f":material/{icon}:")
                for name, title, icon in pages
            ]
            for menu, pages in PAGES.items()
        },
        position="top",
    )
    st.set_page_config(page_title=f"{page.title} · Clew")
    st.logo(ICON)
    follow()
    synchronise(page.url_path)
    mount("safeguards.js", {}, key="clew.safeguards")
    show_account()
    with reporting_errors():
        show_sidebar()
        page.run()


# Given a function and not a script, Streamlit cannot run a file in pages/ without it.
app = st.App(
    main,
    routes=[
        module_route(),
        vis_route(),
        *page_routes(name for pages in PAGES.values() for name, _, _ in pages),
    ],
    middleware=[Middleware(Guard), Middleware(Gate)],
    on_script_error=report_fault,
)
