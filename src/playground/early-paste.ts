// A classic script that runs before the playground's markup is shown, so that no paste is lost while the editor loads.
addEventListener('paste', ({ target, clipboardData }) => {
  const holder = document.querySelector<HTMLTextAreaElement>('[data-part="early-paste"]');
  const text = clipboardData?.getData('text/plain');
  if (!holder || !text || (target !== holder && target instanceof Element && target.matches('input, textarea'))) return;
  holder.value = text;
  holder.hidden = false;
});
