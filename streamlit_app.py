"""Clew's web app: the navigation and the shared sidebar. Start it with `clew serve`."""

import streamlit as st
from starlette.middleware import Middleware

from clew.app.auth.middleware import AuthMiddleware
from clew.app.auth.user import show_account
from clew.app.components import ICON, module_route, mount
from clew.app.messages import report_fault, reporting_errors
from clew.app.routes import page_routes, vis_route
from clew.app.security import SecurityMiddleware
from clew.features import menus, pages

# What Streamlit has no option for: the side margins, which take a seventh of a laptop's page; a
# table without its own download, which would write a name such as =A1 as a formula; and a button
# that shows only its icon but keeps its name for screen readers. A component that draws nothing
# takes no room. In a small window the sidebar and the menu's margin give way, and rows of controls
# wrap before one is cut. A page adds what only it needs.
STYLE = """<style>
.stMainBlockContainer { padding-inline: 1.5rem }
.st-key-clew-safeguards { display: none }
.stDataFrame button[aria-label="Download as CSV"] { display: none }
[class*="st-key-icon-"] button { min-height: 1.6rem }
[class*="st-key-icon-"] button [data-testid="stMarkdownContainer"] {
    position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%)
}
@media (max-width: 1200px) {
    html:root { font-size: 14px }
    .stMainBlockContainer { padding-inline: 1rem }
    [data-testid="stToolbar"] > div > div:last-child:has(.stMainMenu) { min-width: 8rem }
    .stMain .stHorizontalBlock > [width="100%"]:has(> .stSelectbox) { flex-basis: 10rem }
    .stMain .stHorizontalBlock > [width="100%"]:has(> .stMultiSelect) { flex-basis: 22rem }
    .stMain .st-key-heading { flex-wrap: wrap; row-gap: 0.25rem; overflow: visible }
    .st-key-heading > :has([data-testid="stCaptionContainer"]) { order: 1; flex-basis: 100% }
    .st-key-heading > :has(h1) { flex: 1 0 auto; width: auto }
}
@media (769px <= width <= 1200px) {
    section.stSidebar[data-collapsed="false"] { max-width: 216px }
    .stSidebar [data-testid="stSidebarContent"] { padding-inline: 0.25rem }
}
@media (max-width: 640px) {
    .stMain .stHorizontalBlock > [width="100%"]:has(> .stTextInput) { flex-basis: 14rem }
}
</style>"""


def main() -> None:
    from clew.app.navigation import follow
    from clew.app.restoring import wait_for_restore
    from clew.app.sidebar import show_sidebar
    from clew.app.url_state import hold_address, synchronise

    hold_address()
    # Before the navigation, which would otherwise fetch the page's icon for the tab from a CDN.
    st.set_page_config(page_icon=ICON, layout="wide", initial_sidebar_state=280)
    st.html(STYLE)
    page = st.navigation(
        {
            menu: [
                st.Page(f"pages/{name}.py", title=one.title, icon=f":material/{one.icon}:")
                for name, one in listed.items()
            ]
            for menu, listed in menus().items()
        },
        position="top",
    )
    st.set_page_config(page_title=f"{page.title} · Clew")
    st.logo(ICON)
    follow()
    synchronise(page.url_path)
    mount("app/web/safeguards.js", {}, key="clew.safeguards")
    show_account()
    with reporting_errors():
        if not wait_for_restore():
            show_sidebar()
            page.run()


# Given a function and not a script, Streamlit cannot run a file in pages/ without it.
app = st.App(
    main,
    routes=[
        module_route(),
        vis_route(),
        *page_routes(pages()),
    ],
    middleware=[Middleware(SecurityMiddleware), Middleware(AuthMiddleware)],
    on_script_error=report_fault,
)
