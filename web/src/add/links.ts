/** The links in any text, such as what another app shares. An address alone may lack its scheme. */
export function linksIn(text: string): string[] {
  const whole = /^[\w-]+(\.[\w-]+)+(\/\S*)?$/.test(text.trim()) ? `https://${text.trim()}` : text;
  const found = whole.replace(/\b(feed|itpc|pcast|podcast):\/\//gi, 'https://').match(/https?:\/\/[^\s<>"]+/gi) ?? [];
  return [...new Set(found.map((link) => link.replace(link.includes('(') ? /[.,;]+$/ : /[.,;)]+$/, '')))];
}
