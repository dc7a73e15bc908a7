// Sizes are in pixels because `rem` follows the page. Layouts answer to their frame rather than to
// the screen, so that a narrow preview looks as a phone does.
export const STYLES = `
:host {
  all: initial !important;
  display: contents !important;
}
:host::before, :host::after {
  content: none !important;
}
*, ::before, ::after {
  box-sizing: border-box;
  margin: 0;
}

.frame {
  --accent: var(--baton-accent, #3b3fd8);
  --background: var(--baton-background, #fff);
  --text: var(--baton-text, #171a26);
  --accent-text: var(--baton-accent-text, #fff);
  --radius: var(--baton-radius, 16px);
  --muted: color-mix(in srgb, var(--text) 74%, var(--background));
  --line: color-mix(in srgb, var(--text) 12%, var(--background));
  --wash: color-mix(in srgb, var(--accent) 8%, var(--background));
  container-type: inline-size;
  position: fixed;
  inset: 0;
  z-index: 2147483647;
  display: flex;
  width: auto;
  height: auto;
  max-width: none;
  max-height: none;
  padding: 16px;
  border: 0;
  overflow: hidden;
  background: none;
  color: var(--text);
  font: 16px/1.5 var(--baton-font, system-ui, sans-serif);
  overflow-wrap: anywhere;
  pointer-events: none;
}
/* Text that the theme leaves out is dark on a light colour, and white on a dark one. */
@supports (color: lch(from red l c h)) {
  .frame {
    --text: var(--baton-text, lch(from var(--background) clamp(9, (52 - l) * 999, 100) 0 0));
    --accent-text: var(--baton-accent-text, lch(from var(--accent) clamp(0, (50 - l) * 999, 100) 0 0));
  }
}
.preview {
  position: absolute;
  z-index: auto;
}
::backdrop {
  background: none;
}
.announcement {
  position: absolute;
  width: 1px;
  height: 1px;
  overflow: hidden;
  clip-path: inset(50%);
}

.card {
  position: relative;
  width: 100%;
  max-height: 100%;
  overflow: auto;
  overscroll-behavior: contain;
  border-radius: var(--radius);
  background: var(--background);
  box-shadow: 0 0 0 1px #0000000f, 0 16px 48px -8px #0000004d;
  outline: none;
  pointer-events: auto;
}
.card > img {
  display: block;
  width: 100%;
  aspect-ratio: 5 / 2;
  object-fit: cover;
}
.content, form {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 16px;
}
.content {
  padding: 24px;
}
.words {
  display: grid;
  gap: 6px;
}
.content:first-child .words > :first-child {
  padding-right: 28px;
}
h2 {
  font-size: 19px;
  line-height: 1.25;
  letter-spacing: -0.01em;
}
p {
  color: var(--muted);
  white-space: pre-line;
}

button, input, select, textarea {
  color: inherit;
  font: inherit;
}
button, a {
  border: 0;
  background: none;
  color: inherit;
  text-decoration: none;
  cursor: pointer;
}
:is(a, button, input, select, textarea):focus-visible {
  outline: 2px solid var(--accent);
  outline-offset: 2px;
}
.actions {
  display: flex;
  flex-wrap: wrap;
  gap: 8px;
}
.actions:empty, ul:empty {
  display: none;
}
.primary, .secondary, .field > :last-child {
  min-height: 44px;
  padding: 9px 18px;
  border: 1px solid transparent;
  border-radius: calc(var(--radius) * 0.6);
}
.primary {
  flex: auto;
  background: var(--accent);
  color: var(--accent-text);
  font-weight: 600;
  text-align: center;
}
.primary:hover {
  filter: brightness(0.9);
}
.secondary {
  flex: auto;
  color: var(--muted);
}
.secondary:hover, .item:hover {
  background: var(--wash);
}
.close {
  position: absolute;
  top: 8px;
  right: 8px;
  width: 44px;
  height: 44px;
  border: 6px solid transparent;
  border-radius: 50%;
  background: var(--background) padding-box;
  color: var(--muted);
}
.close:hover {
  background-color: var(--line);
}
.close::before, .close::after {
  content: "";
  position: absolute;
  inset: 15px 8px;
  border-top: 2px solid;
  rotate: 45deg;
}
.close::after {
  rotate: -45deg;
}

.field {
  display: grid;
  gap: 4px;
}
.field > span {
  font-size: 14px;
  font-weight: 600;
}
.field > :last-child {
  width: 100%;
  padding-inline: 12px;
  border-color: color-mix(in srgb, var(--text) 48%, var(--background));
  background: var(--background);
  resize: vertical;
}
::placeholder {
  color: color-mix(in srgb, var(--text) 62%, var(--background));
}
.consent {
  display: flex;
  gap: 10px;
  color: var(--muted);
  font-size: 14px;
}
.consent input {
  flex: none;
  width: 20px;
  height: 20px;
  accent-color: var(--accent);
}
.thanks {
  padding: 10px 16px;
  border-radius: calc(var(--radius) * 0.6);
  background: var(--wash);
  color: var(--text);
  font-weight: 600;
  outline: none;
}

ul {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(220px, 100%), 1fr));
  gap: 8px;
  padding: 0;
  list-style: none;
}
.item {
  display: flex;
  align-items: center;
  gap: 12px;
  height: 100%;
  padding: 8px 12px 8px 8px;
  border: 1px solid var(--line);
  border-radius: calc(var(--radius) * 0.75);
  line-height: 1.35;
}
.item img {
  flex: none;
  width: 56px;
  height: 56px;
  border-radius: calc(var(--radius) * 0.5);
  object-fit: cover;
}
.item > :only-child {
  padding: 4px;
}
small {
  display: block;
  color: var(--muted);
  font-size: 14px;
}

.modal {
  align-items: center;
  justify-content: center;
  background: #0d102099;
  pointer-events: auto;
}
.gate {
  backdrop-filter: blur(12px);
}
.modal .card {
  max-width: 460px;
}
.modal h2 {
  font-size: 24px;
}

.slideout {
  align-items: flex-end;
  justify-content: flex-end;
}
.slideout[data-position="bottom-left"] {
  justify-content: flex-start;
}
.slideout .card {
  max-width: 380px;
}

.bar {
  align-items: flex-end;
  padding: 0;
}
.bar[data-position="top"] {
  --from: -16px;
  align-items: flex-start;
}
.bar .card {
  border-radius: 0;
  box-shadow: 0 0 0 1px #00000014, 0 0 24px #00000026;
}
.bar .card > img {
  display: none;
}
.bar .content {
  gap: 12px;
  padding: 16px;
}
.bar .words {
  gap: 0;
  padding-right: 36px;
}
.bar h2 {
  font-size: 16px;
  line-height: 1.5;
}

.inline {
  position: static;
  width: 100%;
  padding: 0;
  overflow: visible;
}
.inline.preview {
  padding: 16px;
}
.inline .card {
  border: 1px solid var(--line);
  box-shadow: none;
  overscroll-behavior: auto;
}

@container (width < 480px) {
  .slideout .card {
    max-width: none;
  }
  .modal .card {
    align-self: flex-end;
  }
}
@container (width >= 480px) {
  .modal .content {
    padding: 32px;
  }
}
@container (width >= 720px) {
  .bar .content, .bar form, .bar ul, .inline form {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px 12px;
  }
  .bar .content {
    justify-content: center;
    column-gap: 28px;
    min-height: 60px;
    padding: 8px 60px;
  }
  .bar .words, .bar .content .words > * {
    padding: 0;
  }
  .bar ul {
    justify-content: center;
    align-items: stretch;
  }
  .bar li {
    flex: 0 1 240px;
  }
  .bar .field {
    display: flex;
    align-items: center;
    gap: 8px;
    white-space: nowrap;
  }
  .inline .card:has(> img) {
    display: grid;
    grid-template-columns: 30% 1fr;
  }
  .inline .card > img {
    height: 100%;
  }
  .inline .words {
    padding-right: 28px;
  }
  .inline form {
    align-items: flex-end;
  }
  .inline .field {
    flex: 1 180px;
  }
  .inline .consent {
    width: 100%;
  }
  .inline .actions > * {
    flex: none;
  }
}
@media (prefers-reduced-motion: no-preference) {
  .frame:not(.preview) .card {
    animation: arrive 0.25s ease-out;
  }
}
@media print {
  .frame:not(.inline) {
    display: none;
  }
}
@keyframes arrive {
  from {
    opacity: 0;
    translate: 0 var(--from, 16px);
  }
}
`;
