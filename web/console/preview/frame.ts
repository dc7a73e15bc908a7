// Runs in a sandboxed frame, which has no access to the console or its session.
import { renderWidget } from '../../tag/widgets/index.ts';
import './frame.css';
import { clearMail, showMail } from './mail.ts';
import type { PreviewMessage } from './message.ts';

function block(className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement('div'), { className });
  element.append(...children);
  return element;
}

function show(message: PreviewMessage): void {
  if (message.kind === 'mail') {
    showMail(message);
    return;
  }
  const page = block(
    'page',
    ...['menu', 'hero', 'line', 'line', 'line short'].map((name) => block(name)),
  );
  clearMail();
  document.body.append(page);
  renderWidget({ ...message, container: page, preview: true });
}

addEventListener('message', ({ source, data }) => source === parent && show(data));
parent.postMessage('ready', '*');
