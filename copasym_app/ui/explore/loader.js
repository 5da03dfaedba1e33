// What Streamlit runs for both components. The rest comes as files, which the browser keeps.

/** @param {{data: {folder: string, part: string}}} component */
export default async function load(component) {
  const { folder, part } = component.data;
  // The address has changed with every page since, and may have lost a base path's last slash.
  const [{ name: firstAddress }] = performance.getEntriesByType("navigation");
  const parts = await import(new URL(`${folder}streamlit.js`, firstAddress).href);
  return parts[part](component);
}
