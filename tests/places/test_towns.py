"""Sites by town, through the reader."""

import subprocess
import sys

import pytest

from mdirp import sample_data
from mdirp.formats import ReadingError, dumps, load
from mdirp.places.gazetteer.towns import nearest_town
from mdirp.places.placing.addresses import Address, candidates, label, options_for
from mdirp.places.placing.checking import in_the_water
from tests.places.networks import network_at

SETTINGS = {"periods": 2, "input_ratio": 0, "vehicle.capacity": 500}
PARANA = ["Londrina", "Guarapuava", "Ponta Grossa", "Umuarama", "Pato Branco"]


def table(rows, headings="Town"):
    """The first row is the plant."""
    lines = [f"Name;Type;{headings};Capacity;Initial stock;Holding cost;Demand"]
    lines += [
        f"S{at};{'customer' if at else 'plant'};{row};100;50;1;{'20' * bool(at)}"
        for at, row in enumerate(rows)
    ]
    return "sites.csv", "\n".join(lines).encode()


def read(rows, headings="Town", **answers):
    return load([table(rows, headings)], settings=SETTINGS | answers)


def refused(rows, headings="Town", **answers):
    with pytest.raises(ReadingError) as error:
        read(rows, headings, **answers)
    return error.value


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("SAO JOSE DOS PINHAIS", "São José dos Pinhais, Paraná, Brazil"),
        ("toledo|mg", "Toledo, Minas Gerais, Brazil"),
        ("Toledo|parana|Brasil", "Toledo, Paraná, Brazil"),
        ("Toledo/PR", "Toledo, Paraná, Brazil"),
        ("Embu-Guaçu - SP", "Embu-Guaçu, São Paulo, Brazil"),
        ("Mal. Candido Rondon", "Marechal Cândido Rondon, Paraná, Brazil"),
        ("Paris TX 75460", "Paris, Texas, United States"),
        ("Paris||FRA", "Paris, Île-de-France, France"),
        ("Saint Louis|MO|USA", "St. Louis, Missouri, United States"),
        ("Washington|D.C.", "Washington, District of Columbia, United States"),
        ("Springfield|OH", "Springfield, Ohio, United States"),
        ("Muenchen|Bayern", "Munich, Bavaria, Germany"),
        ("Nova Esperança|PR", "Nova Esperança, Paraná, Brazil"),
        ("LODZ", "Łódź, Łódź, Poland"),
        ("Milano|MI", "Milan, Lombardy, Italy"),
        ("Monterrey|N.L.|México", "Monterrey, Nuevo León, Mexico"),
        ("London||UK", "London, England, United Kingdom"),
        ("北京", "Beijing, Beijing, China"),
    ],
)
def test_a_town_is_found_as_people_write_it(written, meant):
    assert [label(town) for town in candidates(Address(*written.split("|"))).towns] == [meant]


def test_towns_and_states_are_enough_and_give_a_version_1_network():
    reading = read(["LONDRINA;PR", "maringa;pr", "Maringá;Paraná", "Toledo;MG"], "Cidade;UF")
    sites = {site.id: (site.lat, site.lon) for site in reading.instance.sites}
    assert sites["S1"] == sites["S2"] == pytest.approx((-23.42, -51.94), abs=0.02)
    assert reading.placed["S3"] == "Toledo, Minas Gerais, Brazil"
    assert (reading.instance.version, reading.instance.distance) == (1, "great_circle")
    assert any(note.startswith('Placed by town, at its centre: 4 sites, "S0"') for note in reading.notes)
    assert any("Several sites are in Maringá" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("others", "meant"),
    [
        (PARANA, "Toledo, Paraná, Brazil"),
        (["Cleveland", "Akron", "Cincinnati", "Dayton", "Columbus"], "Toledo, Ohio, United States"),
        (["Madrid", "Segovia", "Guadalajara"], "Toledo, Castilla-La Mancha, Spain"),
    ],
)
def test_the_other_rows_settle_which_town_is_meant(others, meant):
    reading = read([*others, "Toledo"])
    assert reading.placed[f"S{len(others)}"] == meant
    assert any(meant in note for note in reading.notes)


def test_where_they_do_not_the_user_is_asked_and_each_option_is_an_answer():
    rows = ["Chicago", "Boston", "Saint Louis", "Cincinnati", "Springfield"]
    error = refused(rows)
    (problem,), choice = error.problems, error.findings.choices["town.Springfield"]
    assert "row 6" in problem.place and "Springfield, Illinois" in problem.message and choice.taken is None
    for value in ("Springfield, IL, US", "Springfield, MA, US"):
        reading = read(rows, **{"town.Springfield": value})
        assert choice.options[value].startswith(reading.placed["S4"])
        assert not any("Springfield" in warning for warning in reading.warnings)
        assert [each.taken for each in reading.choices if each.key == choice.key] == [value]


@pytest.mark.parametrize("name", ["San José", "Santa Cruz", "Neustadt", "Bethel"])
def test_every_option_names_one_town(name):
    for value, (town, _) in options_for(candidates(Address(name)).towns).items():
        assert candidates(Address(value.lower())).towns == (town,)


def test_a_mistyped_town_or_a_wrong_state_is_asked_about_and_never_guessed():
    rows = [f"{town};PR" for town in (*PARANA, "Curitba", "Joinville", "Xyzzy")]
    typo, elsewhere, unknown = (problem.message for problem in refused(rows, "City;State").problems)
    assert "Did you mean Curitiba, Paraná" in typo and "Joinville, Santa Catarina" in elsewhere
    assert "not in the list of towns" in unknown and "Did you mean" not in unknown
    answers = {
        "town.Curitba, PR": "Curitiba",
        "town.joinville, pr": "Joinville, SC",
        "town.Xyzzy, PR": "-24.5, -51.5",
    }
    last = read(rows, "City;State", **answers).instance.customers[-1]
    assert (last.lat, last.lon) == (-24.5, -51.5)


def test_a_town_on_another_continent_is_doubted():
    assert any("taken to be Wrocław" in warning for warning in read([*PARANA, "Wroclaw"]).warnings)


def test_towns_across_the_date_line_are_not_taken_for_lost_signs():
    rows = ["Suva;Fiji", "Nadi;Fiji", "Labasa;Fiji", "Apia;Samoa", "Nuku'alofa;Tonga"]
    assert not any("far from" in warning for warning in read(rows, "Town;Country").warnings)


def test_coordinates_win_and_are_held_against_their_town():
    rows = ["Londrina;-23.31;-51.16", "Maringá;-25.43;-49.27", "Cambé;-23.28;51.28", "Apucarana;;"]
    reading = read(rows, "Town;Lat;Lon")
    assert list(reading.placed) == ["S3"] and reading.instance.customers[0].lat == -25.43
    far, sign = reading.warnings[:2]
    assert "row 3" in far and "km from Maringá, Paraná" in far and "minus sign" in sign


def test_towns_may_name_the_sites_too():
    lines = [
        "City,Type,Capacity,Initial stock,Holding cost,Demand",
        "Londrina,plant,9,5,1,",
        "Apucarana,customer,9,5,1,2",
    ]
    for heading, answers in (("City", {}), ("Where", {"column.Where": "town"})):
        file = "sites.csv", "\n".join(lines).replace("City", heading).encode()
        assert list(load([file], settings=SETTINGS | answers).placed) == ["Londrina", "Apucarana"]


def test_flat_positions_and_tables_of_distances_need_no_town():
    assert read(["Xyzzy;0;0", "Londrina;3;4"], "Town;x;y").instance.distance == "euclidean"
    distances = "distances.csv", b";S0;S1\nS0;0;70\nS1;70;0"
    assert not load([table(["Xyzzy", "Londrina"]), distances], settings=SETTINGS).placed
    drawn = load([table(["Apucarana", "Londrina"]), distances], settings=SETTINGS)
    assert len(drawn.placed) == 2 and drawn.instance.distance == "matrix"


def test_a_site_in_the_sea_is_named_but_not_a_port_or_an_atoll():
    dry = {
        "Port": (-48.51, -25.5),
        "Inland": (-49.27, -25.43),
        "Malé": (73.509, 4.175),
        "Taveuni": (179.99, -16.85),
    }
    assert not list(in_the_water(network_at(dry)))
    network = network_at({"Port": dry["Port"], "Inland": dry["Inland"], "Adrift": (-47.9, -25.9)})
    (warning,) = load([("network.json", dumps(network).encode())]).warnings
    assert warning.startswith('"Adrift", at (-25.9, -47.9), lies in the sea')


@pytest.mark.parametrize(
    "sample", [n for n in sample_data.SAMPLES if sample_data.load(n).sites[0].lat is not None]
)
def test_the_samples_sites_are_at_their_towns(sample):
    network = sample_data.load(sample)
    assert not list(in_the_water(network))
    for site in network.sites:
        words = site.id.replace("Suape", "Ipojuca").split()  # a port, and the town that it belongs to
        names = [" ".join(words[first:last]) for last in range(len(words), 0, -1) for first in range(last)]
        towns = [town for name in names for town in candidates(Address(name)).towns]
        # A town whose people are not counted is listed at the middle of its district.
        is_near = any(town.km_from(site.lon, site.lat) < (15 if town.population else 25) for town in towns)
        assert is_near, f"{site.id} is by {label(nearest_town(site.lon, site.lat))}"


def test_no_town_list_is_loaded_for_a_network_without_towns(tmp_path):
    (tmp_path / "network.json").write_text(dumps(network_at()))
    watch = "import sys; sys.addaudithook(lambda event, args: event == 'open' and print(args[0]))"
    program = f"{watch}; import mdirp; mdirp.read('network.json')"
    opened = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert "shores.npz" in opened
    assert not any(name in opened for name in ("cities500", "town_columns", "spellings.npz", "states.npz"))


@pytest.mark.parametrize("address", [Address("Newport", "Wales"), Address("Newport", "", "Wales")])
def test_a_nation_of_the_united_kingdom_narrows_as_a_state_does(address):
    assert {town.area for town in candidates(address).towns} == {"GB.WLS"}


def test_a_namesake_in_another_county_is_not_taken():
    assert all(town.lat < 51.4 for town in candidates(Address("Wellington", "Somerset")).towns)
    assert candidates(Address("Frome", "Somerset")).towns


@pytest.mark.parametrize("text", ["TBC", "t.b.a.", "N/A", "unknown"])
def test_a_placeholder_is_no_town(text):
    assert not candidates(Address(text)).towns
