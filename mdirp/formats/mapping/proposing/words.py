"""The topics that a heading or a table's name touches on, in the more widespread languages.

A star stands for any letters. Words in scripts that use no spaces match anywhere.
"""

import re
from functools import cache, lru_cache

from mdirp.formats.tables.words.vocabulary import folded

_TOPICS = {
    "id": """id ids code cod codigo codice kod kode no nr num number numero numer ref reference key tag
        symbol *nummer код номер 编号 编码 代码 代号 番号 コード 코드 번호""",
    "name": """*name nome nombre nom naam nazwa nazev navn namn nama title название наименование 名称 名前
        이름""",
    "site": """station* site* cust customer* client* outlet* store* shop* account* location* node* point*
        dealer* forecourt* facility posto* loja* estacion* gasolinera* tienda* stazion* impiant* *kunde*
        tankstelle* filial* klant* stacj* klient* istasyon* musteri* spbu pelanggan азс клиент* станци* 站
        客户 门店 网点 店舗 顧客 주유소 고객""",
    "depot": """depot* deposit* terminal* plant plants planta* base bases hub hubs warehouse* dc cd
        refiner* almacen* entrepot* magazyn* baza depo склад* *база 油库 仓库 中心 油槽所 倉庫 저유소
        물류센터""",
    "supplier": "supplier* vendor* mill mills fornecedor* usina* proveedor* fournisseur* lieferant* 供应商",
    "tank": """tank tanks tanque* vessel* silo* storage cuve* serbato* deposito zbiornik* nadrz* tangki
        reservoir* резервуар* 罐 タンク 탱크""",
    "truck": """truck* lorry lorries vehic* tanker* trailer* fleet* van vans veicul* caminh* camion* frota
        flota flotte fahrzeug* lkw voertuig* pojazd* cystern* arac* kendaraan plate placa автомоб*
        бензовоз* 车 車 차량""",
    "product": """product* produ* prodott* fuel* grade* sku item material combust* carbur* kraftstoff*
        sorte brandstof paliw* gatunek urun* yakit* топлив* продукт* 品 油種 유종 제품""",
    "fuel": """petrol gasolin* diesel* ethanol etanol unleaded kerosene gasoil gasoleo gazole gasolio lpg
        glp adblue benzin* essence premium regular super e5 e10 e85 b7 s10 s500 ulp 92 95 98 дизел*
        бензин* 汽油 柴油 軽油 휘발유 경유""",
    "capacity": """capac* cap size payload *kapazit* kapasit* kapacit* fassung* inhoud pojemn* ladown*
        *grosse contenance capienza portata nutzlast емкость вместим* 容量 容积 载重 積載 용량""",
    "stock": """stock* inventory level* hand balance dip reading* estoque nivel* saldo existencia*
        inventario niveau* giacenza livello *bestand* fullstand voorraad stan zapas* stok остат* уровень
        库存 存量 液位 在庫 재고""",
    "opening": "open* initial* start* begin* inicial iniziale debut anfang* pocz* начал* 期初 初始 기초",
    "closing": "clos* final* end ending fin fim ende end*bestand konc* конец конеч* 期末 기말",
    "least": "min minim* mindest* safety reserve floor heel dead seguranca seguridad securite 安全 最低 最小",
    "most": "max maxim* largest biggest maks* макс* 最大 최대",
    "sold": """sold sale sales demand* consum* usage use used draw* offtake throughput dispensed billed
        purchased invoiced vend* venta* vente* verkauf* *absatz* *verbrauch* verkoop verbruik sprzeda*
        zuzycie prodej* satis* penjualan продаж* расход* спрос реализ* 销 售 需求 販売 需要 판매 수요""",
    "invoice": """invoic* bill bills billing purchase* transaction* fatur* factur* fattur* rechnung*
        faktur* 发票""",
    "delivered": """deliver* receiv* receipt* refill* entreg* receb* recib* livr* consegn* *liefer* zugang
        dostaw* przyj* приход поставк* 进货 入库 入荷 입고""",
    "order": "order* due pedido* commande* ordin* *bestell* auftrag* zamow* siparis* заказ* 订单 注文 주문",
    "earliest": "earliest first from ready available release* od von ab desde partir fruhest*",
    "latest": "latest last due deadline by until to bis ate hasta prazo limite spatest*",
    "drop": "drop drops",
    "emissions": "co2* emiss* emisj* emision* uitstoot выброс* 排放 排出",
    "throughput": "throughput output dispatch* expedi* durchsatz wydajnosc",
    "optional": "optional* candidat* opcional* opcjonal*",
    "mean": """mean avg average daily weekly monthly annual medi* promedio moyen* mittel* durchschnitt*
        sredni* ortalama средн* 均 평균""",
    "amount": """weight peso qty quant* volum* amount litre* liter* litro* ltr* gallon* kg tonne* m3
        cantidad *menge* ilosc miktar* jumlah объем количество 量 수량""",
    "meter": "meter metered totali* counter cumul* encerrante contador compteur zahler* licznik счетчик",
    "money": """price* cost* revenue charge* tax vat margin tariff rate fee paid usd eur gbp brl preco*
        precio* prix prezzo *preis* *kosten* cena koszt* custo* cout* valor importe montant betrag umsatz
        wartosc tutar fiyat* цена стоим* сумма 价 费 金额 成本 価格 費 금액 비용""",
    "date": """date* data day time timestamp period* week month fecha dia jour giorno *datum tag dzien
        tarih tanggal дата 日期 时间 日付 날짜 일자""",
    "hour": "hour hours hr hora heure ora stunde godzina saat час 小时",
    "week": "week* wk semana* semaine settimana woche kw tydzien недел* 周 週",
    "month": "month* mes mensal mensual mois mese monat* miesiac месяц 月",
    "year": "year* yr annual ano anual annee anno jahr* rok yil год 年",
    "day": "day daily dia diari* jour giorno tag* dzien gun день 日 天",
    "minutes": "mins minute* minut* минут* 分钟 分",
    "duration": """duration* time times tempo* tiempo* duree temps *dauer *zeit czas* sure время 用时 时间
        時間""",
    "service": """service unload* loading dwell stop descarga* dechargement scarico entlade* rozladun*
        слив* 卸 荷卸 하역""",
    "distance": """km kms dist* mile* kilomet* entfernung* afstand* odleglos* mesafe* расстоян* 里程 距离
        公里 距離 거리""",
    "speed": "speed kph kmh mph velocid* vitesse velocita geschwind* predkosc hiz скорость 速 속도",
    "lat": "lat latitud* north breite* szerokosc enlem широта 纬度 緯度 위도",
    "lon": "lon lng long longitud* east lange* dlugosc boylam долгота 经度 経度 경도",
    "x": "x xcoord* coordx easting",
    "y": "y ycoord* coordy northing",
    "town": """town* city locality suburb municip* cidade ciudad localidad* ville commune citta comune
        stadt ort plaats miasto miejscowosc mesto sehir kota город 城市 市区町村 도시""",
    "state": "state province provincia uf estado bundesland wojewodztwo область 省 都道府県",
    "country": "country pais pays paese land kraj ulke страна 国家 국가",
    "kind": """type kind role class* categor* style model* tipo typ art rodzaj klas* tur тип 类型 种类
        種別 구분""",
    "count": "count many available anzahl aantal liczba adet 数量 台数 대수",
    "compartment": "compartment* compartim* comp pot kammer* komor* секци* отсек* 舱 仓 室",
    "allowed": "allow* admit* permit* access* accept* acces* zulass* erlaubt* 允许",
    "from": "from origin* origem source src von desde start skad откуда 起 出発 출발",
    "to": "to dest* target nach hasta ziel dokad куда 终 到着 도착",
    "parameter": "param* setting* config* coefficient* constant* assumption* premissa* einstell* 参数",
    "other": """value plz phone tel fax zip postcode postal postnr postnummer pocztow* cep diamet* height
        depth temp temperature density age tare water ullage""",
    "any": "any all every* todos todas tous tutti alle",
}
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)")
_PLAIN_LETTERS = str.maketrans("łıøđ_", "liod ")
_FIRST_UNSPACED = "\u1100"


def tokens(text: str) -> list[str]:
    return re.findall(r"\w+", folded(_CAMEL.sub(" ", text[:200])).translate(_PLAIN_LETTERS))


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    def pattern(word: str) -> str:
        return word if word[0] >= _FIRST_UNSPACED else r"\b" + word.replace("*", r"\w*") + r"\b"

    return {topic: re.compile("|".join(map(pattern, folded(w).split()))) for topic, w in _TOPICS.items()}


@lru_cache(maxsize=20_000)
def topics_in(text: str) -> frozenset[str]:
    plain = " ".join(tokens(text))
    found = {topic for topic, pattern in _patterns().items() if pattern.search(plain)}
    return frozenset(found | ({"money"} if re.search("[$€£¥₹₽]", text) else set()))


def speaks_of(topics: frozenset[str], wanted: str) -> bool:
    """Return whether the topics meet a condition such as "tank+id name": tank and id, or else name."""
    return any(topics >= set(option.split("+")) for option in wanted.split())
