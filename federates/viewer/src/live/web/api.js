// Requests to the viewer.

/** The viewer turned a request down, and `message` says why. */
export class Refusal extends Error {}

export async function ask(request) {
  const response = await fetch("api", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(request),
  });
  if (!response.ok) throw new Refusal(await response.text());
  return response.json();
}

/** A sentence for what `ask` threw. */
export function explain(error) {
  return error instanceof Refusal ? error.message : "The viewer does not answer.";
}

/**
 * Calls `work` again and again, and waits for as many milliseconds as it returns. A hidden page
 * gets no animation frames, and so asks for nothing.
 */
export async function repeat(work) {
  for (;;) {
    const pause = await work();
    await new Promise((resolve) => setTimeout(resolve, pause));
    await new Promise(requestAnimationFrame);
  }
}
