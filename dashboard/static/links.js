// Follow our own links without loading the page again, so that filters and typing are kept.
if (!window.followsOwnLinks) {
  window.followsOwnLinks = true;
  document.addEventListener("click", (event) => {
    if (innerWidth < 768 && event.target.closest('[data-testid="stSidebarNavLink"]')) {
      // On a phone the menu covers the page that was chosen from it.
      document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
    }
    const link = event.target.closest("a.go");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    history.pushState({}, "", link.href);
    dispatchEvent(new PopStateEvent("popstate"));
    if (!link.closest(".tabs")) document.querySelector(".stMain").scrollTo(0, 0);
  });
}
