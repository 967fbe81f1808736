// The page's words and numbers, in the language that is chosen.

import { byId } from "./dom.js";

export const setup = JSON.parse(byId("setup").textContent);
export let language = document.documentElement.lang.slice(0, 2);

const LOCALES = { en: "en", pt: "pt-BR" };

export function say(key, fields = {}) {
  const texts = setup.texts[language];
  const text = texts[key] ?? texts[`${key}.${fields.count === 1 ? "one" : "other"}`];
  return text.replace(/\{(\w+)\}/g, (_, name) =>
    typeof fields[name] === "number" ? number(fields[name]) : fields[name],
  );
}

export const number = (value, decimals = 0) =>
  value.toLocaleString(LOCALES[language], {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });

export function speak(chosen) {
  language = chosen;
  document.documentElement.lang = LOCALES[language];
  document.title = `locoplan · ${say("title")}`;
  byId("time-limit").placeholder = say("as_workbook");
  for (const element of document.querySelectorAll("[data-text]")) {
    element.textContent = say(element.dataset.text);
  }
  for (const element of document.querySelectorAll("[data-language]")) {
    element.setAttribute("aria-pressed", element.dataset.language === language);
  }
  for (const link of document.querySelectorAll(".more a[href*='.xlsx']")) {
    const [path, given] = link.getAttribute("href").split("?");
    const query = new URLSearchParams(given);
    query.set("language", language);
    link.setAttribute("href", `${path}?${query}`);
  }
}
