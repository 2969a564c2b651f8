"""The names that `vocabulary` knows, besides the headings that the model's keys declare.

Commas part the names; after a bar come the less certain ones. Lists named ..._WORDS hold single words.
"""

SPELLINGS = {
    "min": "minimum minimo minima minimal",
    "max": "maximum maximo maxima",
    "capacity": "cap capac capacidade",
    "stock": "inventory inv estoque estq est stk",
    "initial": "init ini inic inicial opening starting start beginning inicio abertura",
    "final": "closing ending end fim fechamento",
    "quantity": "qty qtd qtde quant quantidade amount",
    "number": "num nr nro numero",
    "code": "cod codigo",
    "cost": "custo",
    "vehicle": "truck lorry tanker veiculo caminhao carreta",
    "distance": "dist distancia",
    "demand": "demanda",
    "period": "periodo",
    "tank": "tanque",
    "route": "rota",
    "name": "nome",
    "available": "availability avail disponivel disponibilidade disp",
    "fixed": "fixo",
    "unit": "unidade",
    "volume": "vol",
    "level": "nivel",
    "safety": "seguranca seg",
    "factor": "fator",
    "hour": "hr hora",
    "compartment": "compartimento",
}
UNIT_WORDS = """l lt litre liter litro m3 kl kg t ton tonne tonelada gal gallon km mi mile m brl usd eur gbp
    reais deg degree grau decimal pct cent centavo pence kmh kph mph h"""
FILLERS = """tank level volume quantity site daily diario diaria day dia period average avg medio media unit
    unitario product produto input insumo ethanol etanol fuel combustivel expected previsto prevista required
    total"""
OWNERS = """supplier mill plant depot base terminal customer client station store fornecedor usina planta
    deposito cliente posto loja local location node facility outlet retailer vendor warehouse tanque"""
"""Words that only say whose a value is, as in "station code" and "capacidade da base"."""
TOTALS = "total totais subtotal sum soma somatorio average avg mean media"

GROUPS = {
    "suppliers": "supplier, vendor, mill, fornecedor, usina, destilaria, supridor, produtor",
    "plants": """plant, depot, base, terminal, warehouse, factory, dc, distribution centre,
        distribution center, blending plant, planta, fabrica, deposito, cd, centro de distribuicao,
        distribuidora, armazem, base de distribuicao""",
    "customers": """customer, client, station, fuel station, gas station, petrol station, service station,
        filling station, forecourt, retailer, store, outlet, shop, delivery point, cliente, posto, loja,
        revenda, revendedor, pdv, ponto de venda, ponto de entrega, consumidor""",
}
INITIALS = {"suppliers": "s, f, source", "plants": "p", "customers": "c"}

TABLES = {
    "settings": """settings, parameters, params, config, configuration, assumptions, options, general, setup,
        parametros, configuracoes, premissas, geral, gerais, ajustes, opcoes""",
    "vehicle": """vehicle, fleet, frota, vehicle types | trailer, semi trailer, rig, van, bowser, reboque,
        semirreboque""",
    "products": "products, fuels, grades, blends, produtos, combustiveis, misturas",
    "tanks": "tanks, tancagem",
    "demand": """demand | consumption, sales, forecast, usage, offtake, invoices, billing, consumo, vendas,
        previsao, faturamento, notas fiscais, faturas, orders, order lines, pedidos""",
    "demand_sd": "demand sd, demand spread, standard deviation, desvio padrao",
    "levels": """readings, levels, tank levels, niveis, dips, gauges, gauging, telemetry, stock levels,
        leituras, medicoes, telemetria, encerrantes""",
    "price": "prices, supplier prices, precos, precos dos fornecedores",
    "inflow": "inflow, receipts, inbound, entradas, recebimentos, afluencia, suprimento",
    "distances": "distances, distance matrix, matrix, mileage, matriz, quilometragem",
    "durations": """durations, travel times, driving times, drive times, driving hours, time matrix,
        duration matrix, duracoes, tempos de viagem, matriz de tempos, tempos de percurso""",
    "periods": "periods, period labels, calendar, calendario",
    "sites": "sites, locations, nodes, network, facilities, places, locais, localidades, pontos, rede",
    "routes": "routes, schedule, deliveries, entregas, programacao, roteiro",
    "pickups": "pickups, collections, coletas, retiradas",
    "ignore": """read me, readme, notes, instructions, help, about, summary, cover, leia me, leiame, notas,
        instrucoes, observacoes, resumo, capa,
        fleet needed, shifts worked, tanker loading, truck timeline, trip sheets, orders delivered""",
}

IDS = """id | code, identifier, identificador, ref, reference, number id | {groups}
    | name, site, account, ship to, facility, location, node, local, nome fantasia, ponto, unidade
    | razao social, description, descricao, label, row labels, rotulos de linha
    | city, town, cidade, municipio, localidade | number, cnpj"""
PRODUCT = """product, produto, fuel, combustivel, product name, product code, nome do produto, fuel type,
    product type, tipo de combustivel, tipo de produto | grade, fuel grade, sku, material, article, artigo,
    mercadoria, product description, descricao do produto, commodity"""
COLUMNS = {
    "type": """type, tipo | kind, role, site type, node type, location type, tipo de local, tipo de ponto,
        papel | category, class, group, categoria, classe, grupo""",
    "position": """lat lon, lat long, lat lng, latlon, latlong, latlng, lonlat, lnglat, longlat,
        latitude longitude, coordinates, coords, gps, gps coordinates, coordenadas, geolocation,
        geolocalizacao, geometry, geom, wkt""",
    "product": PRODUCT,
    "opens": """opens, open, opening time, opens at, open from, open time, window start, start time, earliest,
        earliest delivery, earliest time, ready time, tw start, abre, hora de abertura, horario de abertura,
        inicio da janela, horario inicial""",
    "closes": """closes, close, closing time, closes at, open until, close time, window end, end time, latest,
        latest delivery, latest time, due time, tw end, fecha, hora de fechamento, horario de fechamento,
        fim da janela, horario final""",
    "open_days": """open days, days open, opening days, delivery days, working days, operating days,
        receiving days, dias de entrega, dias de funcionamento, dias de recebimento, dias de atendimento,
        dias de operacao, dias abertos""",
}
VEHICLE_COLUMNS = {
    "id": """vehicle, name, id, code, vehicle id, vehicle name, vehicle code, vehicle number, fleet no,
        fleet number, unit, prefixo | index, trailer, trailer id, trailer number""",
    "plate": "plate, registration, reg, number plate, licence plate, license plate, placa, matricula",
    "type": """type, vehicle type, model, class, category, tipo, tipo de veiculo, modelo, categoria, classe
        | body, body type, carroceria""",
    "plant": f"{GROUPS['plants']}, home depot, home base, based at, garage, garagem, filial",
    "number": """number, count, quantity, number of vehicles, vehicle count, available, how many, fleet,
        fleet size, frota, quantidade de veiculos""",
}
VEHICLE_SETTINGS = {
    "vehicle.capacity": "capacity, size, load, max load, payload, carga, carga maxima, volume, litres",
    "vehicle.fixed_cost": "cost per day, cost per trip, day rate, diaria",
    "vehicle.max_route_distance": "range, autonomia",
    "vehicle.max_hours": "hours, shift, turno",
    "vehicle.max_routes": "trips, routes, viagens",
}
SETTINGS = {
    "format": "format",
    "version": "version, versao",
    "start": """start date, first day, first date, starts on, plan start, data inicial, primeiro dia,
        data de inicio""",
    "customers.holding_cost": "holding cost, customer holding cost, custo de estocagem",
    "customers.service_hours": """unloading time, service time, stop time, drop time, time per stop,
        tempo de descarga, tempo de atendimento, tempo por parada""",
    "customers.window": "delivery hours, delivery window, horario de entrega, janela de entrega",
    "customers.closed": "closed days, days without deliveries, dias sem entrega",
    "plants.service_hours": "loading time, tempo de carga, tempo de carregamento",
}
SETTINGS_HEADINGS = {
    "key": "key, setting, parameter, item, option, field, variable, chave, parametro, configuracao, campo",
    "value": "value, valor, quantity",
    "unit": "unit",
}
DISTANCE_KINDS = {
    "euclidean": "euclidean, euclidiana",
    "euclidean_rounded": "euclidean rounded, rounded, euclidiana arredondada",
    "great_circle": "great circle, haversine, geodesic, geodesica, grande circulo",
    "matrix": "matrix, table, matriz, tabela",
}

SERIES = {
    "period": """period, date, data, period number, delivery date, delivery day, data de entrega, t | day,
        dia, week, semana, month, mes, time, weekday, dia da semana""",
    "quantity": """quantity, demand, inflow | volume, consumption, sales, usage, forecast, consumo, vendas,
        previsao, entrada, recebimento | litres, liters, litros, units, kg, tonnes, m3 | value, valor""",
    "label": "label, rotulo, name",
    "product": PRODUCT,
}
ORDERS = {
    "quantity": """quantity, order quantity, ordered, quantity ordered, order size | volume, litres, liters,
        litros, kg, tonnes, m3""",
    "first": """first, first date, first delivery, earliest, earliest date, earliest delivery, earliest
        delivery date, from, from date, deliver from, not before, ready date, primeiro dia, a partir de""",
    "last": """last, last date, latest, latest date, latest delivery, latest delivery date, to, to date,
        until, due, due date, due by, deadline, deliver by, not after, ultimo dia, prazo, data limite, ate""",
    "period": "period, day, date, delivery date, delivery day, requested date, dia, data, data de entrega",
}
DATE_PARTS = {
    "year": "year, yr, ano, iso year, fiscal year, calendar year, fy, yy, yyyy, aaaa, exercicio",
    "quarter": "quarter, qtr, trimestre",
    "period": "period, fiscal period",
    "month": "month, mm, mon no, mth, mes, month number, month name",
    "week": "week, wk, semana, sem, week number, week of year, iso week, calendar week, cw, semana do ano",
    "day": "day, dd, dia, day of month, dia do mes, day number, weekday, day of week, dia da semana, dow",
}
LEGS = {
    "from": "from, origin, orig, src, source, origem, de, initial",
    "to": "to, destination, dest, dst, target, destino, para, ate, final",
    "distance": """distance, road distance, km, miles, length, quilometragem, kilometres, kilometers | value,
        valor""",
    "duration": "duration, duracao",
}
SCHEDULE = {
    "plan": "plan, plano, scenario, cenario",
    "policy": "policy, policy pair, pair, politica",
    "period": "period | date, data, day, dia, week, semana",
    "route": "route, itinerario",
    "trip": "trip, run, load, tour, viagem, carga, volta | round, journey, wave, circuit, saida, rodada",
    "truck": "shift, turno | plate, registration, reg, placa | driver, motorista | rig, trailer, tractor",
    "vehicle": "vehicle type, type, model, tipo de veiculo, tipo, modelo | vehicle",
    "product": PRODUCT,
    "stop": "stop, drop, sequence, seq, parada, sequencia | order, ordem",
    "plant": GROUPS["plants"],
    "customer": GROUPS["customers"],
    "supplier": GROUPS["suppliers"],
    "quantity": "quantity | delivered, volume, entregue, litres, liters, litros, collected, coletado",
}

BUYERS = "sold to, ship to, bill to, deliver to, delivered to, buyer, consignee, destinatario, comprador"
USE_WORDS = """demand sold sales sale sell consumption consumed usage used offtake throughput burn draw drawn
    dispensed pumped turnover vendido vendida venda consumo consumido saida giro galonagem litragem"""
AMOUNT_WORDS = """quantity volume litres liters litros ltrs gallons m3 tonnes kg invoiced billed shipped
    faturado faturada"""
ORDER_WORDS = "ordered pedida load weight peso pallets cases parcels boxes units size"
LEVEL_WORDS = """level stock reading dip gauge balance remaining sounding meter leitura medicao saldo medido
    encerrante sonda regua left measured current atual restante contents ullage fill cumulative acumulado
    acumulada"""
RECEIVED_WORDS = "delivered delivery received receipt refill entregue entrega recebido recebimento descarga"
DATE_WORDS = "date data dt timestamp datetime emissao"
DOCUMENT_WORDS = """invoice document doc receipt ticket transaction order docket nf nfe nota documento cupom
    pedido fatura"""
MONEY_WORDS = """price cost revenue tax vat discount margin freight preco receita faturamento imposto icms
    desconto margem frete"""
CONTACT_WORDS = """phone telephone tel mobile fax zip zipcode postcode postal cep cnpj cpf ibge telefone fone
    celular whatsapp"""
TIME_WORDS = "time duration tempo duracao eta"
FUEL_WORDS = """petrol gasoline diesel ethanol unleaded kerosene gasoil lpg adblue biodiesel derv ulsd e5 e10
    e85 b7 gasolina etanol alcool querosene glp gnv arla s10 s500 gasoleo"""
GRADE_WORDS = "premium regular super plus midgrade comum aditivada aditivado 95 98"

YES = "yes, y, true, 1, x, sim, s, verdadeiro, v, ok, on, ✓, ✔"
NO = "no, n, false, 0, nao, falso, f, off, ✗"
IN_USE_WORDS = """active enabled include included operating operational open live serve served use service
    trading ativo ativa incluir aberto aberta operacao operando atender considerar habilitado usar status
    situacao deliver supply supplied current vigente entregar abastecer business"""
OUT_OF_USE_WORDS = """inactive disabled exclude excluded closed suspended blocked skip ignore archived deleted
    cancelled canceled void voided decommissioned discontinued terminated mothballed retired dormant shut hold
    maintenance repair workshop inativo inativa desativado desativada excluir excluido fechado fechada
    suspenso suspensa bloqueado bloqueada encerrado encerrada cancelado cancelada baixado baixada ignorar
    manutencao oficina parado former ended lapsed expired lost paused ceased inoperante paralisado vor
    reforma"""
AMENITY_WORDS = "has have shop wash cafe atm restaurant toilet 24h 24 tem possui loja conveniencia lavagem"
NO_ROAD = """no road, no route, none, null, n/a, na, x, inf, infinity, ∞, closed, blocked, impossible,
    sem estrada, sem rota, sem acesso, sem ligacao, nao ha, -1, -1.0"""
LARGEST_WORDS = "largest biggest max maior"
ACCESS_WORDS = "vehicle trailer access acesso allowed permitted permitido restriction restricao"
RELOAD_WORDS = "reload reloading refill return depot base plant recarga recarregar retorno reabastecer"

WEEKDAYS = (
    "monday mon segunda seg",
    "tuesday tue tues terca ter",
    "wednesday wed quarta qua",
    "thursday thu thur thurs quinta qui",
    "friday fri sexta sex",
    "saturday sat sabado sab",
    "sunday sun domingo dom",
)
MONTHS = (
    "january jan janeiro",
    "february feb fevereiro fev",
    "march mar marco",
    "april apr abril abr",
    "may maio mai",
    "june jun junho",
    "july jul julho",
    "august aug agosto ago",
    "september sep sept setembro set",
    "october oct outubro out",
    "november nov novembro",
    "december dec dezembro dez",
)
