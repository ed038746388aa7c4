// Draws each .oi-map from the data of documents/maps/page.py. Users' text is only ever set as text.
(() => {
  const REACH_PX = 8, MOST_LISTED = 12, MOST_TAGS = 25, CROWD = 300;
  const latLngs = (path) => path.map(([east, north]) => [north, east]);
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  async function fetchJson(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(response.status);
    return response.json();
  }

  function canvasIn(map, pane, zIndex) {
    map.createPane(pane).style.zIndex = zIndex;
    return L.canvas({ pane, padding: 0.3 });
  }

  // The land comes in boxes on a grid, so that a small move needs no more of it.
  function followCoast(map, url) {
    const look = { fillColor: "#e7e2d6", fillOpacity: 1, color: "#a8a29e", weight: 0.7, fillRule: "nonzero" };
    const land = L.polygon([], { ...look, renderer: canvasIn(map, "land", 360), interactive: false }).addTo(map);
    let asked;
    const update = async () => {
      const view = map.getBounds().pad(0.3);
      const step = 2 ** Math.ceil(Math.log2(Math.max((view.getEast() - view.getWest()) / 8, 1)));
      const down = (value) => Math.floor(value / step) * step, up = (value) => Math.ceil(value / step) * step;
      const box = [down(view.getWest()), Math.max(down(view.getSouth()), -90), up(view.getEast()), Math.min(up(view.getNorth()), 90)].join();
      if (box === asked) return;
      asked = box;
      const outlines = await fetchJson(`${url}?view=${box}`).catch(() => null);
      if (outlines && box === asked) land.setLatLngs(outlines.map(latLngs));
    };
    map.on("moveend", update);
    return update();
  }

  // All the lines of a layer are one shape, which is what keeps a large fleet smooth.
  function shapesOf(layer, crowded, renderers) {
    const paths = layer.features.flatMap(([its]) => its.map(latLngs));
    if (layer.style === "area") {
      return [L.polygon(paths, { renderer: renderers.sea, stroke: false, fillColor: layer.colour, fillOpacity: 1, interactive: false })];
    }
    const renderer = renderers.top, track = layer.style === "track";
    const dot = layer.style === "damage"
      ? { radius: crowded ? 4 : 7, color: layer.colour, weight: 2, fillOpacity: 0 }
      : { radius: track || crowded ? 3 : 6, color: "#fff", weight: crowded ? 0.5 : 1, fillColor: layer.colour, fillOpacity: 1 };
    const line = { color: layer.colour, weight: track || crowded ? 2 : 3, dashArray: track ? "6 5" : null };
    const lines = paths.filter((path) => path.length > 1);
    // From afar, a short line shows only by its ends.
    const ends = crowded || track ? [] : lines.flatMap((path) => [path[0], path.at(-1)]);
    return [
      L.polyline(lines, { renderer, ...line }),
      ...ends.map((point) => L.circleMarker(point, { renderer, ...dot, radius: 4 })),
      ...paths.filter((path) => path.length === 1).map(([point]) => L.circleMarker(point, { renderer, ...dot })),
    ];
  }

  function tagsOf(layer) {
    return layer.features.filter((feature) => feature[4]).slice(0, MOST_TAGS).map(([[path], , , , tag]) =>
      L.tooltip(latLngs(path)[path.length >> 1], { permanent: true, direction: "right", className: "oi-map-tag" })
        .setContent(element("span", {}, tag)));
  }

  function hideCoveredTags(holder) {
    const shown = [];
    for (const tag of [...holder.querySelectorAll(".oi-map-tag")].sort((a, b) => a.dataset.order - b.dataset.order)) {
      const box = tag.getBoundingClientRect();
      const covered = shown.some((other) => box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom);
      tag.style.visibility = covered ? "hidden" : "";
      if (!covered) shown.push(box);
    }
  }

  // Risers share their platform's place, so a click lists all that is near it.
  function listNear(map, layers, click) {
    const isNear = (path) => {
      const points = latLngs(path).map((point) => map.latLngToLayerPoint(point));
      return points.some((point, at) => L.LineUtil.pointToSegmentDistance(click.layerPoint, point, points[at + 1] ?? point) <= REACH_PX);
    };
    const near = layers.filter((layer) => map.hasLayer(layer.group)).reverse().flatMap((layer) =>
      layer.features.filter(([paths, name]) => name && paths.some(isNear)).map((feature) => [layer, feature]));
    const entries = near.slice(0, MOST_LISTED).map(([layer, [, name, href, note]]) =>
      element("div", {}, swatch(layer), href ? element("a", { href, className: "oi-link" }, name) : element("b", {}, name), ` ${note}`));
    if (near.length > MOST_LISTED) entries.push(`+ ${near.length - MOST_LISTED}`);
    if (near.length) map.openPopup(element("div", {}, ...entries), click.latlng, { maxWidth: 420 });
  }

  function swatch(layer) {
    const mark = element("i", { className: `oi-swatch oi-swatch-${layer.style}` });
    mark.style.color = layer.colour;
    return mark;
  }

  async function draw(holder) {
    const frame = holder.parentElement, note = frame.querySelector("p");
    let data;
    try {
      data = holder.dataset.source ? await fetchJson(holder.dataset.source) : JSON.parse(frame.querySelector("script").textContent);
    } catch {
      note.textContent = holder.dataset.failed;
      return;
    }
    const [west, south, east, north] = data.view;
    const map = L.map(holder, { zoomControl: false, minZoom: 2, maxZoom: 16, zoomSnap: 0.25, scrollWheelZoom: false, maxBounds: [[-90, -540], [90, 540]] });
    map.fitBounds([[south, west], [north, east]]);
    map.attributionControl.setPrefix("Leaflet").addAttribution("GSHHS");
    L.control.zoom({ zoomInTitle: holder.dataset.zoomIn, zoomOutTitle: holder.dataset.zoomOut }).addTo(map);
    L.control.scale().addTo(map);
    // The wheel scrolls the page until the map is chosen.
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());

    const renderers = { sea: canvasIn(map, "sea", 350), top: canvasIn(map, "top", 400) };
    const crowded = data.layers.reduce((count, layer) => count + layer.features.length, 0) > CROWD;
    for (const layer of data.layers) {
      layer.tags = tagsOf(layer);
      layer.group = L.layerGroup([...shapesOf(layer, crowded, renderers), ...layer.tags]);
      layer.tick = element("input", { type: "checkbox", checked: true, onchange: () => showTicked(layer) });
      frame.querySelector(".oi-map-legend").prepend(element("label", {}, layer.tick, swatch(layer), layer.label));
    }
    // The layers above one that comes back are added again, to stay above it.
    function showTicked(from) {
      for (const layer of data.layers.slice(data.layers.indexOf(from))) {
        layer.group.remove();
        if (layer.tick.checked) layer.group.addTo(map);
      }
      [...data.layers].reverse().flatMap((layer) => layer.tags).forEach((tag, order) => tag.getElement()?.setAttribute("data-order", order));
      hideCoveredTags(holder);
    }
    showTicked(data.layers[0]);
    map.on("click", (click) => listNear(map, data.layers, click)).on("moveend", () => hideCoveredTags(holder));
    note.textContent = data.note;
    holder.leaflet = map;
    await followCoast(map, holder.dataset.coast);
    holder.ariaBusy = "false";
  }

  for (const holder of document.querySelectorAll(".oi-map:not([data-started])")) {
    holder.dataset.started = "";
    draw(holder);
  }
})();
