import { ArgsType, Field, Float } from 'type-graphql';
import type { BAND_TYPES, Correction, POLARIZATIONS } from '../../catalog/recordImage.js';
import { BandTypeEnum, CorrectionEnum, PolarizationEnum } from './enums.js';

/** How to make an image of a catalog record. */
@ArgsType()
export class ProductArgs {
  @Field(() => BandTypeEnum, { nullable: true, description: 'Default: MS, or what the product has.' })
  bandType?: (typeof BAND_TYPES)[number];

  @Field(() => Boolean, {
    nullable: true,
    description: "Gives every multispectral band on the pan band's grid.",
  })
  pansharpen?: boolean;

  @Field(() => CorrectionEnum, {
    nullable: true,
    description:
      'Default: TOA where the product carries calibration, ACOMP where it is surface reflectance, else the stored values.',
  })
  correction?: Correction;

  @Field(() => String, {
    nullable: true,
    description: 'A band group: `10m` (the default), `20m` or `60m` for Sentinel-2.',
  })
  spec?: string;

  @Field(() => PolarizationEnum, {
    nullable: true,
    description: 'For Sentinel-1. Default: VH, or what the product has.',
  })
  polarization?: (typeof POLARIZATIONS)[number];

  @Field(() => String, {
    nullable: true,
    description:
      "`EPSG:n`, a PROJ string, WKT or `UTM`. Default: the product's own grid, or EPSG:4326 where it has only RPCs or control points.",
  })
  proj?: string;

  @Field(() => Float, { nullable: true, description: 'The size of a pixel, in the units of the projection.' })
  gsd?: number;
}
