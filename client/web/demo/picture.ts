import { make } from "./elements.js";

const SVG = "http://www.w3.org/2000/svg";
const RIDGES = 4;
/** Sky at the top, sky at the horizon and land, as hues: dawn, dusk, noon, night, desert, forest. */
const SKIES = [
  [250, 50, 285],
  [290, 25, 310],
  [240, 195, 220],
  [275, 335, 270],
  [35, 85, 30],
  [205, 115, 170],
] as const;

/** Numbers from 0 up to 1 that depend only on the seed. */
export function seeded(seed: number): () => number {
  let state = seed | 0;
  return (): number => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32;
  };
}

/** An empty landscape, which covers whatever box it is given. */
export function createPicture(): HTMLElement {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 160 100");
  svg.setAttribute("preserveAspectRatio", "xMidYMid slice");
  svg.ariaHidden = "true";
  svg.append(
    ...["circle", ...Array<string>(RIDGES).fill("path")].map((tag: string): Element =>
      document.createElementNS(SVG, tag),
    ),
  );
  return make("div", "picture", svg);
}

/** Paints the landscape that belongs to a seed. */
export function paintPicture(picture: HTMLElement, seed: number): void {
  const random = seeded(seed);
  const [zenith, horizon, land] = SKIES[Math.floor(random() * SKIES.length)] ?? SKIES[0];
  const tint = random() * 30 - 15;
  picture.style.background = `linear-gradient(oklch(.62 .13 ${zenith + tint}), oklch(.88 .11 ${horizon + tint}) 62%)`;
  const sun = { cx: 50 + random() * 60, cy: 20 + random() * 22, r: 6 + random() * 8, fill: "#fffbeedd" };
  for (const [name, value] of Object.entries(sun)) picture.querySelector("circle")?.setAttribute(name, String(value));
  const roughness = 8 + random() * 18;
  const rounded = random() < 0.5;
  picture.querySelectorAll("path").forEach((ridge: SVGPathElement, depth: number): void => {
    ridge.setAttribute("d", skyline(random, 52 + depth * 12, roughness / (1 + depth / 2), rounded));
    ridge.setAttribute("fill", `oklch(${0.7 - depth * 0.13} ${0.09 - depth * 0.008} ${land + tint})`);
  });
}

function skyline(random: () => number, level: number, roughness: number, rounded: boolean): string {
  const height = (): number => Math.round(level + (random() - 0.5) * roughness);
  let y = height();
  let path = `M0 101V${y}`;
  for (let x = 0; x < 160;) {
    const step = Math.round((rounded ? 30 : 10) + random() * 20);
    const next = height();
    path += rounded ? `C${x + step / 2} ${y} ${x + step / 2} ${next} ${x + step} ${next}` : `L${x + step} ${next}`;
    x += step;
    y = next;
  }
  return `${path}V101Z`;
}
