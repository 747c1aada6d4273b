// Light or dark: as the system has it, until the reader chooses.

const THEME_KEY = "schemasync-dictionary-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function isDark() {
  const chosen = document.documentElement.dataset.theme;
  return chosen ? chosen === "dark" : systemIsDark.matches;
}

function showTheme() {
  byId("theme").setAttribute("aria-pressed", isDark());
}

function switchTheme() {
  const theme = isDark() ? "light" : "dark";
  document.documentElement.dataset.theme = theme;
  showTheme();
  try {
    localStorage.setItem(THEME_KEY, theme);
  } catch {
    // Without storage, the choice lasts until the page is closed.
  }
}

function startTheme() {
  try {
    const saved = localStorage.getItem(THEME_KEY);
    if (saved) document.documentElement.dataset.theme = saved;
  } catch {
    // Without storage, the system decides.
  }
  showTheme();
  byId("theme").addEventListener("click", switchTheme);
  systemIsDark.addEventListener("change", showTheme);
}
