#!/usr/bin/env bash
# Has GDAL write one small land in many forms, for tests/suite/surveys.rs. It needs GDAL's programs.
#
# The land is 200 + 20 x + 7 y metres, at 32 × 24 samples 30 m apart. In the files named hole_*, the 16 × 16 of the north-east have no data.
set -euo pipefail
cd "$(dirname "$0")/../tests/fixtures"
rm -rf surveys && mkdir surveys && cd surveys
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

grid() {
    printf 'ncols 32\nnrows 24\nxllcorner 400000\nyllcorner 3799280\ncellsize 30\nNODATA_value -9999\n'
    awk -v has_hole="$1" 'BEGIN { for (y = 0; y < 24; y++) for (x = 0; x < 32; x++)
        printf "%d%s", (has_hole && x > 15 && y < 16) ? -9999 : 200 + 20 * x + 7 * y, x < 31 ? " " : "\n" }'
}
grid 0 > "$work/land.asc"
grid 1 > "$work/hole.asc"
land() { gdal_translate -q -a_srs EPSG:32611 -a_nodata none -ot Float32 "$work/land.asc" "$@"; }
hole() { gdal_translate -q -a_srs EPSG:32611 -ot Int16 "$work/hole.asc" "$@"; }
small=(-co COMPRESS=DEFLATE -co PREDICTOR=2)
export GDAL_PAM_ENABLED=NO

land utm.tif -co COMPRESS=DEFLATE -co PREDICTOR=3
land lerc.tif -co COMPRESS=LERC_ZSTD
land lzma.tif -co COMPRESS=LZMA -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co ENDIANNESS=BIG
land half.tif -co NBITS=16
land twelve.tif -ot UInt16 -co NBITS=12
land big.tif -ot Int32 -co BIGTIFF=YES "${small[@]}"
land point.tif -mo AREA_OR_POINT=Point "${small[@]}"
land scale.tif -ot Int16 -scale 100 101 0 10 -a_scale 0.1 -a_offset 100 "${small[@]}"
land second.tif -b 1 -b 1 -scale_1 0 1 5 5 -co INTERLEAVE=BAND "${small[@]}"
land world_file.tif -ot UInt16 -co PROFILE=BASELINE -co TFW=YES "${small[@]}"
land west.tif -srcwin 0 0 16 24 "${small[@]}"
land east.tif -srcwin 16 0 16 24 "${small[@]}"
gdalbuildvrt -q joined.vrt west.tif east.tif
land ehdr.bil -of EHdr -ot Int16
land float.flt -of EHdr
land points.xyz
land vtp.bt -of BT
land terragen.ter -of Terragen -co MINUSERPIXELVALUE=0 -co MAXUSERPIXELVALUE=1000

land feet.tif -a_srs EPSG:2229+6360 -a_ullr 6400000 1900000 6403200 1897600 -scale 0 1200 0 3937
land degrees.tif -a_srs EPSG:4326 -a_ullr 10 60.006 10.016 59.994 "${small[@]}"
land custom.tif -a_srs '+proj=laea +lat_0=46 +lon_0=9 +ellps=GRS80' "${small[@]}"
land mapped_in_feet.tif -a_srs EPSG:2263 "${small[@]}"
land moon.tif -a_srs '+proj=longlat +R=1737400' -a_ullr 0 0.012 0.032 -0.012 "${small[@]}"
land before_180.tif -srcwin 0 0 16 24 -a_srs EPSG:4326 -a_ullr 179.984 0.012 180 -0.012 "${small[@]}"
land after_180.tif -srcwin 16 0 16 24 -a_srs EPSG:4326 -a_ullr -180 0.012 -179.984 -0.012 "${small[@]}"

for picture in grey.jpg grey.bmp; do
    gdal_translate -q -ot Byte -scale 0 1000 0 255 "$work/land.asc" -a_nodata none "$picture"
done

hole hole_tag.tif "${small[@]}"
hole hole_untagged.tif -a_nodata none "${small[@]}"
hole hole_sparse.tif -co SPARSE_OK=YES -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 "${small[@]}"
hole hole_alpha.tif -ot UInt16 -a_nodata none -b 1 -b mask -co ALPHA=YES "${small[@]}"
hole hole_inner_mask.tif -ot UInt16 -a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK YES "${small[@]}"
hole hole_outer_mask.tif -ot UInt16 -a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK NO "${small[@]}"
gdalbuildvrt -q hole_listed.vrt hole_inner_mask.tif
GDAL_PAM_ENABLED=YES hole hole_aux.png -ot UInt16 -a_nodata 0
