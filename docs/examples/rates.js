// A target for: pyverify check --program "node rates.js"
const readline = require("node:readline");

const npv = ({ rate, values }) => values.reduceRight((sum, c) => c + sum / (1 + rate), 0);

// Bisects between -60 % and 300 %, and declines where that brackets no rate.
function irr({ values }) {
  const sign = (rate) => Math.sign(npv({ rate, values }));
  let [low, high] = [-0.6, 3];
  if (!(sign(low) * sign(high) < 0)) throw new RangeError("no rate is bracketed");
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (sign(middle) === sign(low)) low = middle;
    else high = middle;
  }
  return high;
}

const functions = { npv, irr };
const send = (message) => console.log(JSON.stringify(message));

send({ protocol: 1, name: "rates.js", version: "1.0", functions: Object.keys(functions) });
readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  try {
    send({ id: request.id, result: functions[request.function](request.arguments) });
  } catch (error) {
    send({ id: request.id, [error instanceof RangeError ? "refused" : "error"]: String(error) });
  }
});
