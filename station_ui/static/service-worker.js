// Keeps the last page of the open inspection, so that it opens again with no network. It keeps no verdict and no
// record, and shows a kept page only when the station does not answer. Sending is outbox.js's job.
"use strict";

const HOME = new URL(registration.scope).pathname;
const [PAGES, ASSETS] = ["pages", "assets"].map((name) => `${name} ${HOME}`);
const UNREACHABLE = `${HOME}unreachable`;
const PATIENCE_MS = 10_000;

const inspectionOf = (url) => new URL(url).pathname.slice(HOME.length).match(/^inspections\/\d+/)?.[0];

/** An asset's address changes with its content, so a kept one is never out of date. */
async function asset(url) {
  const assets = await caches.open(ASSETS);
  const kept = await assets.match(url);
  if (kept) return kept;
  const response = await fetch(url);
  if (response.ok) await assets.delete(url, { ignoreSearch: true }).then(() => assets.put(url, response.clone())).catch(() => {});
  return response;
}

/** Marked as a copy, and with all that it loads. */
async function keepIn(name, url, response) {
  const html = await response.text();
  const headers = [...response.headers].filter(([header]) => !/^(content-length|content-encoding|vary)$/.test(header));
  await (await caches.open(name)).put(url, new Response(html.replace("<body", "<body data-kept-copy"), { headers }));
  await Promise.allSettled([...html.matchAll(/ (?:src|href)="([^"]*\/static\/[^"]+\?v=\w+)"/g)].map((found) => asset(found[1])));
}

async function keptInspection() {
  const [first] = await (await caches.open(PAGES)).keys();
  return first && inspectionOf(first.url);
}

/** One inspection is kept: its latest page, whichever face that shows, and any form opened since. */
async function takeNoteOf(response) {
  const { pathname } = new URL(response.url);
  const inspection = inspectionOf(response.url);
  const isMain = pathname === HOME + inspection;
  const isOpen = response.headers.has("X-Open-Inspection");
  const isKept = inspection && inspection === (await keptInspection());
  if (pathname === `${HOME}sign-in` || (isMain && (isOpen || isKept))) await caches.delete(PAGES);
  if (isOpen && (isMain || isKept)) await keepIn(PAGES, isMain ? pathname : response.url, response);
}

async function keptFor(url) {
  const pages = await caches.open(PAGES);
  const inspection = inspectionOf(url);
  return inspection && ((await pages.match(url)) ?? pages.match(HOME + inspection));
}

async function unreachable(url) {
  const inspection = await keptInspection();
  if (inspection && [HOME, `${HOME}station`].includes(new URL(url).pathname)) return Response.redirect(HOME + inspection);
  return (await caches.open(ASSETS)).match(UNREACHABLE);
}

async function page(event) {
  const { url } = event.request;
  const asked = fetch(event.request).catch(() => null);
  const isPage = (response) => response?.ok && response.headers.get("Content-Type")?.startsWith("text/html");
  event.waitUntil(asked.then((response) => isPage(response) && takeNoteOf(response.clone())));
  const kept = await keptFor(url).catch(() => null);
  // At the edge of the Wi-Fi a request neither fails nor ends.
  const response = await (kept ? Promise.race([asked, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]) : asked);
  if (response && ![502, 504].includes(response.status)) return response;
  return kept ?? (await unreachable(url)) ?? response ?? Response.error();
}

addEventListener("install", (event) => {
  const notice = fetch(UNREACHABLE + location.search, { credentials: "omit" });
  event.waitUntil(notice.then((response) => response.ok && keepIn(ASSETS, UNREACHABLE, response)).then(() => skipWaiting()));
});

addEventListener("activate", (event) => event.waitUntil(clients.claim()));

// From an inspection that was opened before this worker ran.
addEventListener("message", (event) => event.waitUntil(fetch(event.data.keep).then((response) => response.ok && takeNoteOf(response))));

addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  const { pathname, search } = new URL(url);
  if (method === "POST" && pathname.endsWith("/discard")) event.waitUntil(caches.delete(PAGES));
  if (method !== "GET") return;
  if (mode === "navigate") event.respondWith(page(event));
  else if (pathname.startsWith(`${HOME}static/`) && search.startsWith("?v=")) event.respondWith(asset(url).catch(() => fetch(url)));
});
