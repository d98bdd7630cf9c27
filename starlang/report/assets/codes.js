// Bits in a person's terms. This mirrors `Code` in results/codes.py.

const MILLISECONDS_IN_DAY = 86_400_000;
const MOST_CHARACTERS = 14;

const bytesOf = (number, count) =>
  Uint8Array.from(range(count), (at) => Number((number >> BigInt(8 * (count - 1 - at))) & 255n));

/** A number and its width to text, as in results/notations.py. */
const NOTATIONS = {
  hex: (number, width) => number.toString(16).padStart(Math.ceil(width / 4), "0"),
  bytes: (number, width) => {
    const text = new TextDecoder().decode(bytesOf(number, Math.ceil(width / 8)));
    return text.replace(/\0+$/, "").replace(/\p{C}/gu, "\ufffd");
  },
  cidr: (number, width) => {
    if (width !== 38) return `#${number}`;
    return bytesOf(number >> 6n, 4).join(".") + (number % 64n === 32n ? "" : `/${number % 64n}`);
  },
  float32: (number, width) => {
    if (width !== 32) return `#${number}`;
    const value = new DataView(bytesOf(number, 4).buffer).getFloat32(0);
    const rounded = range(9).map((digits) => Number(value.toPrecision(digits + 1)));
    return Object.is(value, -0) ? "-0" : String(rounded.find((near) => Math.fround(near) === value) ?? value);
  },
};

/** A field's value. With no code, it is read as the graph's weights are. */
function decimal(bits, code) {
  const asWeight = !code || code.kind === "weight";
  if (asWeight && bits === data.infinity) return "∞";
  if (code?.ends?.[bits]) return code.ends[bits].replace("inf", "∞");
  if (code?.kind in NOTATIONS) return NOTATIONS[code.kind](BigInt(`0b${bits}`), bits.length);
  const number = numberIn(bits, code);
  const isField = bits.length === data.infinity?.length;
  if (code && asWeight && isField && number > numberIn(data.infinity, code)) return "∞";
  return code || !data.needsCodes ? decoded(number, code) : `#${number}`;
}

function numberIn(bits, code) {
  const isSigned = code ? code.signed : bits.length === data.signedWidth;
  return isSigned ? BigInt.asIntN(bits.length, BigInt(`0b${bits}`)) : BigInt(`0b${bits}`);
}

/** Whether bits have a value to show. Among coded values, a raw number would mislead. */
const hasValue = (code) => Boolean(code) || !data.needsCodes;

/** A number that stands for nothing in its code is shown after a #. */
function decoded(number, code) {
  if (!code) return String(number);
  if (code.kind in NOTATIONS) return NOTATIONS[code.kind](number, 0);
  let value = number - BigInt(code.offset);
  if (code.unit) {
    const unit = BigInt(code.unit);
    value = (value * 10n ** BigInt(code.decimals) + unit / 2n) / unit;
  }
  if (code.labels) return value === -1n ? "-" : (code.labels[value] ?? `#${number}`);
  if (code.kind === "date") {
    const day = new Date(Number(value) * MILLISECONDS_IN_DAY).toJSON();
    return /^\d{4}-/.test(day) ? day.slice(0, 10) : `#${number}`;
  }
  if (code.kind === "text") {
    const character = value > 0 && value <= 0x10ffff ? String.fromCodePoint(Number(value)) : "\0";
    return /\p{C}/u.test(character) ? `#${number}` : character;
  }
  if (code.kind === "boolean" && value < 2) return String(value === 1n);
  const digits = String(value < 0 ? -value : value).padStart(code.decimals + 1, "0");
  const point = digits.length - code.decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${value < 0 ? "-" : ""}${digits.slice(0, point)}${fraction && "."}${fraction}`;
}

/** The bits in one field of a table or word of this width. */
function fieldOf(width, code) {
  if (!code) return data.fieldWidths[width];
  return code.fields > 1 && width % code.bits === 0 ? code.bits : width;
}

/** The room that a field's value needs. */
function charactersFor(field, code) {
  const digits = Math.ceil(field * Math.log10(2));
  if (!code) return digits + (field === data.signedWidth || data.needsCodes);
  if (code.labels) {
    code.longest ??= code.labels.reduce((most, label) => Math.max(most, label.length), 2);
    return Math.min(MOST_CHARACTERS, code.longest);
  }
  const number = Math.max(digits, code.decimals + 1, code.offset.length) + (code.decimals > 0) + 1;
  const [hex, bytes] = [4, 8].map((bits) => Math.max(2, Math.ceil(field / bits)));
  return { date: 10, boolean: 5, text: 3, hex, bytes, cidr: 18, float32: 14 }[code.kind] ?? number;
}
