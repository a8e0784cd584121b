// The protocol in JavaScript, for the suite poisson-upper:
//   refbelts validate --suite poisson-upper --command 'node tools/adapters/poisson_upper.js'

// log of the sum of mean^k / k! for k = 0 to n, which never overflows.
function logSum(n, mean) {
  let term = 0, sum = 0;
  for (let k = 1; k <= n; k++) {
    term += Math.log(mean / k);
    sum = Math.max(sum, term) + Math.log1p(Math.exp(-Math.abs(sum - term)));
  }
  return sum;
}

function upperLimit(n, b, cl) {
  const target = logSum(n, b) + Math.log1p(-cl);
  const below = (theta) => logSum(n, b + theta) - theta > target;
  let low = 0, high = 1;
  while (below(high)) high *= 2;
  for (let step = 0; step < 200; step++) {
    const middle = (low + high) / 2;
    if (below(middle)) low = middle;
    else high = middle;
  }
  return high;
}

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, inputs } = JSON.parse(line);
  const [n, b, cl] = [inputs.n, inputs.background, inputs.cl].map(Number);
  const answer = n > 10000 ? { unsupported: true } : { lower: 0, upper: upperLimit(n, b, cl) };
  console.log(JSON.stringify({ id, ...answer }));
});
