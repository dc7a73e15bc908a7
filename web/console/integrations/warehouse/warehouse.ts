import { graphql, type ResultOf } from '../../api/graphql.ts';

export const WarehouseExports = graphql(`
  query WarehouseExports {
    hasExportDir
    warehouseExports {
      id name version folder everyHours paused
      job { status error waitingFor }
      batches { number at events messages removals profiles }
    }
  }
`);

export type WarehouseExport = ResultOf<typeof WarehouseExports>['warehouseExports'][number];

export const UpdateWarehouseExport = graphql(`
  mutation UpdateWarehouseExport($id: ID!, $input: UpdateWarehouseExportInput!, $version: Int) {
    updateWarehouseExport(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);
