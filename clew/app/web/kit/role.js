/** Whether this tab's person may change the case. It only hides controls: the store decides. */

let viewing = false;

/** @param {unknown} data a component's, which clew.app.components.mount marks for a viewer */
export function noteRole(data) {
  viewing = Boolean(/** @type {{viewer?: boolean} | null} */ (data)?.viewer);
}

export const mayEdit = () => !viewing;
