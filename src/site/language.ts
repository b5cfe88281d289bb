/** Makes a lookup of labels by BCP 47 tag. A language that Igloo does not speak gets English. */
export function defineLabels<Labels>(labels: { en: Labels; es: NoInfer<Labels> }): (language: string) => Labels {
  return (language) => (/^es(-|$)/i.test(language) ? labels.es : labels.en);
}
