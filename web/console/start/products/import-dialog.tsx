import { Alert, Button, FileButton, Group, Modal, Stack, Text } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { queryClient, refresh } from '../../api/data.ts';
import { postFile } from '../../api/post-file.ts';
import { messageOf } from '../../api/refusal.ts';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { type Report, ReportDetails, reportInWords } from './product-report.tsx';

async function importProducts(file: File): Promise<Report> {
  return (await postFile('/imports/products', file)).json();
}

export function ImportDialog({ onClose }: { onClose(): void }) {
  const upload = useMutation(
    { mutationFn: importProducts, onSettled: refresh, networkMode: 'always' },
    queryClient,
  );
  const { data: report, error, variables: file } = upload;
  useReturnFocus();

  return (
    <Modal opened title="Import products" size="lg" onClose={onClose}>
      <Stack>
        <Text>
          Take a CSV or Excel file, or a Google Merchant feed. It needs a column named SKU or ID,
          and may have Name, Link, Image, Category, Price and Stock. Products that are not in the
          file stay as they are.
        </Text>
        {error && (
          <Alert color="red" title={`${file?.name} could not be imported`}>
            {messageOf(error)}
          </Alert>
        )}
        {report && (
          <Alert color={report.refusedCount > 0 ? 'yellow' : 'green'} title={reportInWords(report)}>
            <ReportDetails report={report} />
          </Alert>
        )}
        <Group justify="flex-end">
          <Button variant="default" onClick={onClose}>
            Close
          </Button>
          {/* A new input each time, so that the same file can be chosen again once it is mended. */}
          <FileButton
            key={upload.submittedAt}
            onChange={(chosen) => chosen && upload.mutate(chosen)}
          >
            {(props) => (
              <Button {...props} loading={upload.isPending}>
                {file ? 'Import another file' : 'Choose a file and import it'}
              </Button>
            )}
          </FileButton>
        </Group>
      </Stack>
    </Modal>
  );
}
