// What was dropped: each a file, { name, file }, or a folder, { name, members } of [path, file].

const isHidden = (name) => /(^|\/)(\.|~\$)/.test(name);

export const asFile = (file) => ({ name: file.name, file });

async function membersOf(folder, start = "") {
  const [reader, members] = [folder.createReader(), []];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject)); // 100 at a time
    if (!entries.length) return members;
    for (const entry of entries.filter(({ name }) => !isHidden(name))) {
      const path = start + entry.name;
      if (entry.isDirectory) members.push(...(await membersOf(entry, `${path}/`)));
      else members.push([path, await new Promise((resolve, reject) => entry.file(resolve, reject))]);
    }
  }
}

/** Call it within the drop event, which its items do not outlast. */
export function dropped({ items }) {
  const taken = [...items]
    .filter(({ kind }) => kind === "file")
    .map(async (item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? { name: entry.name, members: await membersOf(entry) } : asFile(item.getAsFile());
    });
  return Promise.all(taken);
}
