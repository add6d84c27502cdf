export async function vectors(): Promise<void> {}
