import { useSessionStorage } from '@mantine/hooks';
import { useState } from 'react';
import { isRecord } from '../format/values.ts';

const EXAMPLE: object = { orderId: 'A-1001' };

const keyOf = (id = 'new') => `sample-data:${id}`;

function read(text: string): { data?: object; problem?: string } {
  try {
    const data: unknown = JSON.parse(text.trim() || '{}');
    return isRecord(data) ? { data } : { problem: 'This must be an object, between { and }.' };
  } catch (error) {
    return { problem: `This is not JSON. ${(error as Error).message}` };
  }
}

/**
 * What stands in for a call's data. It may be pasted from a real order, so it stays in this tab.
 * While the text is half typed, `data` is the last that could be read.
 */
export function useSampleData(id?: string, example = EXAMPLE) {
  const [text, setText] = useSessionStorage({
    key: keyOf(id),
    defaultValue: JSON.stringify(example, null, 2),
    getInitialValueInEffect: false,
  });
  const [data, setData] = useState(read(text).data ?? {});

  function type(typed: string): void {
    setText(typed);
    setData((last) => read(typed).data ?? last);
  }

  /** For a message that has just got its id. */
  const keepFor = (newId: string) => sessionStorage.setItem(keyOf(newId), JSON.stringify(text));

  return { text, data, problem: read(text).problem, type, keepFor };
}

export type SampleData = ReturnType<typeof useSampleData>;
