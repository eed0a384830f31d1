
const alphabet = new Intl.Collator("en", {numeric: true});
const grouped = (count) => count.toLocaleString("en-US");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const quoted = (text) => `“${text}”`;

// These letters are no other letter with an accent, as far as Unicode knows.
const plainLetters = {ø: "o", æ: "ae", œ: "oe", ß: "ss", đ: "d", ð: "d", þ: "th", ł: "l", ħ: "h", ı: "i", ŧ: "t", ŋ: "n"};
const oddLetter = new RegExp(`[${Object.keys(plainLetters).join("")}]`, "g");

// searchable is a text as one would type it on any keyboard.
const searchable = (text) =>
  text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(oddLetter, (letter) => plainLetters[letter]);

const soughtWords = (text) => searchable(text).split(/\s+/).filter(Boolean);

// The rest of this file writes figures as page.Cell does.

// rounded keeps some significant digits. An exact tie goes to the even one, where toPrecision would go up.
function rounded(value, digits) {
  const [mantissa, exponent] = value.toExponential(30).split("e"), kept = mantissa.slice(0, digits + 1);
  const tieDown = /^50*$/.test(mantissa.slice(digits + 1)) && /[02468]$/.test(kept);
  return Number(tieDown ? `${kept}e${exponent}` : value.toPrecision(digits));
}

function shareInWords(share) {
  let digits = share >= 1 ? 3 : 2;
  while (share < 1 && digits < 12 && rounded(share, digits) === 1) digits++;
  return `${rounded(share / 0.01, digits)}%`;
}

function rateInWords(rate) {
  const prefixes = ["", "k", "M", "G", "T"], step = Math.max(prefixes.findLastIndex((_, i) => rounded(rate, 3) >= 1000 ** i), 0);
  return `${rounded(rate / 1000 ** step, 3)} ${prefixes[step]}bit/s`;
}

function amountInWords(amount) {
  const digits = amount.toFixed(2).endsWith(".00") ? 0 : 2;
  return amount.toLocaleString("en-US", {minimumFractionDigits: digits, maximumFractionDigits: digits});
}
