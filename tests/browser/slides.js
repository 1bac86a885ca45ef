/* Turn to every slide of a deck, with its answer showing, and list what a back row could not read. */
async ({ leastText, leastPicture }) => {
  await document.fonts.ready;
  await Promise.all([...document.images].map((image) => image.decode()));
  const problems = [];
  const inside = (inner, outer) =>
    inner.left >= outer.left - 1 && inner.right <= outer.right + 1 &&
    inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
  const box = (element) => element.getBoundingClientRect();

  for (let index = 0; index < Reveal.getTotalSlides(); index++) {
    Reveal.slide(index, 0, Infinity);
    const slide = Reveal.getCurrentSlide();
    const [headline, body] = [slide.querySelector("h1, h2"), slide.querySelector(".body")];
    const report = (what) => problems.push(`${headline.textContent}: ${what}`);

    const words = document.createRange();
    words.selectNodeContents(headline);
    const spills = (element) => element.scrollWidth > element.clientWidth + 1;
    if (!inside(box(words), box(headline)) || spills(headline)) report("the headline overflows");
    if (!inside(box(body), box(document.querySelector(".slides")))) report("the body overflows");
    for (const part of body.querySelectorAll("p, li, table, pre, math, .wide")) {
      if (!inside(box(part), box(body)) || spills(part)) report(`a ${part.localName} overflows`);
    }
    for (const part of body.querySelectorAll("p:not(.about), li, td, th, pre")) {
      if (parseFloat(getComputedStyle(part).fontSize) < leastText) report("small text");
    }
    for (const picture of body.querySelectorAll(".picture")) {
      const scale = Math.min(
        picture.clientWidth / picture.naturalWidth,
        picture.clientHeight / picture.naturalHeight,
      );
      if (scale < leastPicture) report(`the picture shrinks to ${scale.toFixed(2)}`);
    }
  }
  return problems;
}
