// @ts-nocheck
// Turns the API's frames into the moments of a replay: `{ view, names, atMs, lines }`.

function causeInWords({ cause, seat }, names, namesBefore) {
  return {
    "match.Start": "The match begins.",
    "match.TimeOut": "Time runs out.",
    "match.Leave": `${names[seat]} leaves.`,
    "match.Join": `${names[seat]} takes the seat of ${namesBefore[seat]}.`,
    "match.Rename": `${namesBefore[seat]} is now called ${names[seat]}.`,
    "match.Abort": "The match is aborted.",
  }[cause.type];
}

export function timeline(frames, module) {
  const moments = [];
  let view = {};
  let names = [];
  for (const frame of frames) {
    const [before, namesBefore] = [view, names];
    view = { ...view, ...frame.changes };
    names = frame.names ?? names;
    const events = [frame.cause, ...frame.events.map(({ event }) => event)];
    const parts = module.split?.(before, view, events, names) ?? [{ view, events }];
    parts.forEach((part, index) => {
      const context = { view: part.view, names, seat: frame.seat };
      const told = part.events.map((event) => module.describe(event, context));
      const cause = index === 0 && causeInWords(frame, names, namesBefore);
      const lines = [cause, ...told].filter(Boolean);
      moments.push({ view: part.view, names, atMs: frame.at_ms, lines });
    });
  }
  return moments;
}
