// Runs in a sandboxed frame, which has no access to the console or its session.
import { renderWidget } from '../../tag/widgets/index.ts';
import './frame.css';
import type { PreviewMessage } from './message.ts';

function block(className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement('div'), { className });
  element.append(...children);
  return element;
}

function show(message: PreviewMessage): void {
  if (message.kind === 'widget') {
    const page = block(
      'page',
      ...['menu', 'hero', 'line', 'line', 'line short'].map((name) => block(name)),
    );
    document.body.replaceChildren(page);
    renderWidget({ ...message, container: page, preview: true });
  } else if (message.html) {
    // As in a mail program, no script runs and no link leaves the mail.
    const mail = Object.assign(document.createElement('iframe'), { title: 'Mail', sandbox: '' });
    mail.srcdoc = `<base target="_blank"><style>body { margin: 16px; font: 15px/1.5 system-ui }</style>${message.html}`;
    document.body.replaceChildren(mail);
  } else {
    document.body.replaceChildren(block('text', message.text ?? ''));
  }
}

addEventListener('message', ({ source, data }) => source === parent && show(data));
parent.postMessage('ready', '*');
