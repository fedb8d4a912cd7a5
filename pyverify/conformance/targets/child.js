// Runs in the target's Node.js, as the text of `node -e`. It answers as child.py does.
const fs = require("node:fs");
const path = require("node:path");
const { createRequire } = require("node:module");
const { pathToFileURL } = require("node:url");

const AsyncFunction = (async () => {}).constructor;
const write = process.stdout.write.bind(process.stdout);
const scopes = new Map();

function splitAtCommas(text) {
  const parts = [""];
  let depth = 0;
  for (const letter of text) {
    if (letter === ")" && depth === 0) break;
    depth += "([{".includes(letter) - ")]}".includes(letter);
    if (letter === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += letter;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

// A default stands in the list, or in the body as `x = x || 0` or `x === undefined`.
function defaultType(name, written, source) {
  if (written !== undefined) {
    const text = written.trim();
    if (/^["'`]/.test(text)) return "str";
    return /^(true|false)$/.test(text) ? "bool" : /^[-\d.]/.test(text) ? "int" : "unknown";
  }
  const test = `(?<![\\w$.])${name.replaceAll("$", "\\$")}\\s*(\\|\\||\\?\\?|===? *(void 0|undefined|null))`;
  return new RegExp(test).test(source) || /^(guess|tol|maxIter)/.test(name) ? "unknown" : null;
}

function parametersOf(callee) {
  const source = Function.prototype.toString.call(callee).replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "");
  const lone = /^(?:async\s+)?([\w$]+)\s*=>/.exec(source);
  const parts = lone ? [lone[1]] : splitAtCommas(source.slice(source.indexOf("(") + 1));
  if (!parts.length) return null;
  return parts.map((part) => {
    if (/^[{[]/.test(part)) return ["options", "KEYWORD_ONLY", /[}\]]\s*=/.test(part) ? "dict" : null];
    const [, rest, name, written] = /^(\.\.\.)?([\w$]*)\s*(?:=(.*))?/s.exec(part);
    return [name, rest ? "VAR_POSITIONAL" : "POSITIONAL_ONLY", defaultType(name, written, source)];
  });
}

function versionOf(load, name) {
  for (const folder of load.resolve.paths(name) ?? []) {
    const file = path.join(folder, name, "package.json");
    if (fs.existsSync(file)) return String(JSON.parse(fs.readFileSync(file, "utf8")).version ?? "");
  }
  return null;
}

async function describe({ module: name, names, folder }) {
  process.chdir(folder);
  const load = createRequire(pathToFileURL(path.resolve("index.js")));
  const isFile = /^[./]/.test(name);
  const version = isFile ? "" : versionOf(load, name);
  if (version === null) return { missing: true };
  let [found, loader] = [undefined, `require(${JSON.stringify(name)})`];
  try {
    found = load(name);
  } catch (error) {
    if (!/^ERR_(REQUIRE_|PACKAGE_PATH_NOT)/.test(error.code)) throw error;
    loader = `await import(${JSON.stringify(name)})`;
    found = await import(name);
  }
  const lookUp = (from, dotted) => dotted.split(".").reduce((outer, part) => outer?.[part], from);
  const has = (from) => names.filter((each) => typeof lookUp(from, each) === "function");
  if (!has(found).length && has(found.default).length) {
    [found, loader] = [found.default, `(${loader}).default`];
  }
  const describeOne = (each) => [
    each,
    { parameters: parametersOf(lookUp(found, each)), doc: "", takes_arrays: false },
  ];
  const functions = Object.fromEntries(has(found).map(describeOne));
  return { version, node: process.versions.node, loader, functions };
}

function asNumbers(result) {
  if (Array.isArray(result) || ArrayBuffer.isView(result)) return Array.from(result, asNumbers);
  if (result === null || result === undefined) return null;
  if (typeof result === "number") return Number.isFinite(result) ? result : String(result);
  if (typeof result.toNumber === "function") return asNumbers(result.toNumber());
  if (typeof result.re === "number") return { real: result.re, imag: result.im };
  throw new TypeError();
}

function answer(result) {
  // An error value is how a spreadsheet declines.
  const text = result instanceof Error ? result.message : (result?.value ?? result);
  if (result instanceof Error || /^#[A-Z]/.test(text)) return { refused: String(text) };
  try {
    return { result: asNumbers(result) };
  } catch {
    return { other: require("node:util").inspect(result).slice(0, 1000) };
  }
}

async function evaluate({ setup, given: literal, expression }) {
  if (!scopes.has(setup)) {
    const load = createRequire(pathToFileURL(path.resolve("index.js")));
    const body = `${setup}\nreturn (text, given) => eval(text);`;
    scopes.set(setup, await new AsyncFunction("require", body)(load));
  }
  const run = scopes.get(setup);
  const given = run(literal ?? "[]");
  const before = JSON.stringify(given);
  const result = await run(expression, given);
  const after = JSON.stringify(given);
  return after === before ? answer(result) : { changed: `the argument becomes ${after}` };
}

function failure(error, refusals) {
  const name = error?.constructor?.name ?? "Error";
  const isDeclared = [name, error?.name].some((each) => refusals.includes(each));
  return { [isDeclared ? "refused" : "error"]: `${name}: ${error?.message ?? error}`.slice(0, 1000) };
}

(async () => {
  for await (const line of require("node:readline").createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    const reply = await ("module" in request ? describe : evaluate)(request).catch((error) =>
      failure(error, request.refusals ?? []),
    );
    write(`\n${JSON.stringify({ id: request.id, ...reply })}\n`);
  }
})();
