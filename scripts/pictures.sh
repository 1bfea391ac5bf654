#!/usr/bin/env bash
# Renders the manual's gallery and node pictures, and regenerates the node reference.
set -euo pipefail
cd "$(dirname "$0")/.."
orogen() { "${OROGEN:-scripts/run.sh}" "$@"; }

orogen nodes --markdown > docs/nodes.md
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
orogen export volcano --size 513 -o "$work/volcano.png"
orogen export crags --size 2001 --region 750,750,501,501 -o "$work/example.tif"
for node in $(sed -n 's|^!\[.*\](images/nodes/\(.*\)\.jpg)$|\1|p' docs/nodes.md); do
    shown=$node
    [ "$node" != flow ] || shown=flow.mask
    [ "$node" != snow ] || shown=snow.mask
    graph=tests/fixtures/v1/every_node.ron
    ! grep -q "^ *\"$node\": " scripts/node-pictures.ron || graph=scripts/node-pictures.ron
    changes=()
    [ "$node" != stamp ] || changes=(--set "stamp.path=$work/volcano.png")
    [ "$node" != imitate ] || changes=(--set "imitate.path=$work/example.tif")
    orogen render "$graph" --node "$shown" "${changes[@]}" --size 320 -o "docs/images/nodes/$node.jpg"
done

# Each biome on one terrain, the painted island, and the level from its saved views.
for biome in graphs/biomes/*.ron; do
    biome=$(basename "$biome" .ron)
    [ "$biome" != canyon ] || continue
    orogen render scripts/node-pictures.ron --node layers --set "layers.biome=$biome" --size 400 --zoom 1.5 -o "docs/images/biomes/$biome.jpg"
done
while read -r preset biome view; do
    orogen render scripts/preset-picture.ron --set "land.path=$preset" --set "materials.biome=$biome" $view --size 960 -o "docs/images/gallery/$preset.jpg"
done <<'LIST'
butte Sandstone --eye 3350,3480 --camera 325,-14 --sun 215,28
horn Alpine --eye 2200,5300,10 --camera 20,-14 --sun 250,25
LIST
orogen render painted --size 1280 --zoom 1.3 -o docs/images/painted.jpg
for view in lake bridge above; do
    orogen render valley --view "$view" --size 1600 -o "docs/images/gallery/valley-$view.jpg"
done
orogen render continent --size 960 --zoom 1.4 --camera 20,42 -o docs/images/gallery/continent.jpg
orogen render continent --size 960 --eye 160000,168000,150 --camera 75,0 -o docs/images/gallery/continent-close.jpg
orogen render isle --size 960 --zoom 1.3 -o docs/images/gallery/isle.jpg
orogen render isle --size 960 --eye 3250,4110,90 --camera 14,9 -o docs/images/gallery/isle-close.jpg

# The start screen's templates.
orogen render isle --size 448 --zoom 1.6 -o graphs/pictures/isle.jpg
orogen render graphs/map.ron --size 448 --zoom 1.3 -o graphs/pictures/map.jpg
orogen render graphs/starter.ron --size 448 --zoom 2.6 --camera 20,16 -o graphs/pictures/starter.jpg
orogen render valley --view above --size 448 -o graphs/pictures/valley.jpg

# Each graph with the camera for its close view.
while read -r graph close; do
    orogen render "$graph" --size 960 -o "docs/images/gallery/$graph.jpg"
    orogen render "$graph" --size 960 $close -o "docs/images/gallery/$graph-close.jpg"
    orogen render "$graph" --size 448 $close -o "graphs/pictures/$graph.jpg"
done <<'LIST'
crags --zoom 3 --camera 10,15
downs --zoom 3.2 --camera 20,14
ravines --zoom 3.2 --camera 0,18
gorge --zoom 3 --camera 35,18
island --zoom 2.6 --camera 20,13
desert --zoom 3.4 --camera 10,16 --at 3600,4600
volcano --zoom 2.6 --camera 40,13 --at 4700,5400
fjords --zoom 3 --camera 15,16
terraces --zoom 3.2 --camera 20,26
LIST
