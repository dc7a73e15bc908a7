import type { AnyForm } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { RowList } from '../forms/row-list.tsx';
import { Section } from '../ui/section.tsx';
import { CurrenciesLeftOut } from './currencies-left-out.tsx';
import { CurrencySelect } from './unit-selects.tsx';

export function CurrencySection({ form }: { form: AnyForm }) {
  const { currency, exchangeRates } = form.values;

  // The rates are prices in the old currency, so each is asked for again.
  function changeCurrency(code: string | null) {
    const others = exchangeRates.filter((each: { currency: string }) => each.currency !== code);
    form.setValues({
      currency: code,
      exchangeRates: others.map((each: object) => ({ ...each, rate: '' })),
    });
  }

  return (
    <Section
      title="Currency"
      description="Sums are in it, and so is any amount that names no currency."
    >
      <CurrencySelect
        aria-label="Currency"
        maw={360}
        {...form.getInputProps('currency')}
        onChange={changeCurrency}
      />
      <CurrenciesLeftOut />
      {currency && (
        <RowList
          form={form}
          path="exchangeRates"
          label="Exchange rates"
          description="A rate holds for all orders, past ones too."
          noun="rate"
          blank={{ currency: null, rate: '' }}
        >
          {(row) => (
            <>
              <CurrencySelect
                aria-label="Other currency"
                w={280}
                {...form.getInputProps(`${row}.currency`)}
              />
              <NumberField
                aria-label={`Worth of one in ${currency}`}
                placeholder="Worth"
                unit={`${currency} for one`}
                w={220}
                min={0}
                {...form.getInputProps(`${row}.rate`)}
              />
            </>
          )}
        </RowList>
      )}
    </Section>
  );
}
