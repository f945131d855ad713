if (!window.followsOwnLinks) {
  window.followsOwnLinks = true;

  // Follow our own links without loading the page again, so that filters and typing are kept.
  const follow = (event, link) => {
    event.preventDefault();
    if (link.href !== location.href) history.pushState({}, "", link.href);
    dispatchEvent(new PopStateEvent("popstate"));
    if (!link.closest(".tabs")) document.querySelector(".stMain").scrollTo(0, 0);
  };

  const onClick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    const ours = event.target.closest("a.go");
    if (ours) return follow(event, ours);
    const inMenu = event.target.closest('[data-testid="stSidebarNavLink"]');
    if (!inMenu) return;
    if (innerWidth < 768) {
      // On a phone the menu covers the page that was chosen from it.
      document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
    }
    if (inMenu.pathname === location.pathname && location.search) {
      // Streamlit would keep the parameters, and so stay on /tariffs?name=town.
      event.stopPropagation();
      follow(event, inMenu);
    }
  };
  document.addEventListener("click", onClick, { capture: true });

  // Streamlit sends a text box only when it is left, or at Ctrl+Enter. A draft must not wait.
  let pause;
  document.addEventListener("input", ({ target }) => {
    if (!target.matches('[class*="st-key-draft-"] textarea')) return;
    const keys = { key: "Enter", ctrlKey: true, bubbles: true };
    clearTimeout(pause);
    pause = setTimeout(() => target.dispatchEvent(new KeyboardEvent("keydown", keys)), 500);
  });
}
