/* Keep the calculator's state in the fragment of the address, which a browser sends to no server.
   A state is an object of strings, and the fragment reads #entry=statistics&alpha=0.05&t1=2.10. */
"use strict";

const CalculatorAddress = (() => {
  // Always written, and first: a link that is cut short must not keep its numbers and lose these.
  const SETTINGS = ["entry", "test", "alpha"];

  function encode(state, defaults) {
    const changed = Object.keys(defaults).filter((key) => state[key] !== defaults[key]);
    if (!changed.length) return "";
    const keys = [...new Set([...SETTINGS, ...changed])];
    return `#${new URLSearchParams(keys.map((key) => [key, state[key]]))}`;
  }

  /* The state that a fragment holds, or null if any part of it is damaged. */
  function decode(fragment, defaults, accepts) {
    const pairs = [...new URLSearchParams(fragment.slice(1))];
    const given = Object.fromEntries(pairs);
    const repeats = Object.keys(given).length < pairs.length;
    const isSound = ([key, value]) => Object.hasOwn(defaults, key) && accepts(key, value);
    return !repeats && pairs.every(isSound) ? { ...defaults, ...given } : null;
  }

  /* Call `restore` with each state that the address brings, or with null for a damaged one.
     Return the function that writes `current()` to the address. */
  function connect({ root, defaults, accepts, current, restore }) {
    // In a notebook the figure is in a shadow tree, and the address is Jupyter's.
    if (root.getRootNode() !== document) return () => {};
    const holdsState = () => location.hash.includes("=");

    function save() {
      const fragment = encode(current(), defaults);
      if (!fragment && !holdsState()) return;
      history.replaceState(history.state, "", location.href.split("#")[0] + fragment);
    }

    const load = () => restore(decode(location.hash, defaults, accepts));
    // A link to a section has scrolled the page by now, so the numbers can have the address back.
    window.addEventListener("hashchange", () => (holdsState() ? load() : save()));
    if (holdsState()) load();
    return save;
  }

  return { connect };
})();
