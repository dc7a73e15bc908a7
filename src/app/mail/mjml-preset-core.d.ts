declare module 'mjml-preset-core' {
  const preset: object;
  export default preset;
}
