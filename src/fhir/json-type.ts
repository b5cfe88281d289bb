const NUMBER_TYPES = new Set(['decimal', 'integer', 'positiveInt', 'unsignedInt']);

/** The JSON type that holds a primitive's value. */
export function jsonTypeOf(typeCode: string): 'boolean' | 'number' | 'string' {
  return typeCode === 'boolean' ? 'boolean' : NUMBER_TYPES.has(typeCode) ? 'number' : 'string';
}
