// The least that any tool must do: fetch each statement and parse it, so many at a time.
const [concurrency, ...bases] = process.argv.slice(2);
const worker = async () => {
  for (let base = bases.pop(); base; base = bases.pop()) await (await fetch(`${base}/metadata`)).json();
};
await Promise.all(Array.from({ length: Number(concurrency) }, worker));
