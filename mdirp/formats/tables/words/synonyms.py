"""The names that `vocabulary` knows. Commas part the names; after a bar come the less certain ones."""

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
}
UNIT_WORDS = """l lt litre liter litro m3 kl kg t ton tonne tonelada gal gallon km mi mile m brl usd eur gbp
    reais deg degree grau decimal pct"""
FILLERS = """tank level volume quantity site daily diario diaria day dia period average avg medio media unit
    unitario product produto input insumo ethanol etanol fuel combustivel expected previsto prevista required
    total"""
OWNERS = """supplier mill plant depot base terminal customer client station store fornecedor usina planta
    deposito cliente posto loja local location node facility outlet retailer vendor warehouse tanque"""
"""As in "station code" and "capacidade da base"."""
TOTALS = "total totais subtotal sum soma somatorio average avg mean media"

GROUPS = {
    "suppliers": "supplier, vendor, mill, fornecedor, usina, destilaria, supridor, produtor",
    "plants": """plant, depot, base, terminal, warehouse, factory, dc, distribution centre,
        distribution center, blending plant, planta, fabrica, deposito, cd, centro de distribuicao,
        distribuidora, armazem, base de distribuicao""",
    "customers": """customer, client, station, fuel station, gas station, petrol station, service station,
        retailer, store, outlet, shop, delivery point, cliente, posto, loja, revenda, revendedor, pdv,
        ponto de venda, ponto de entrega, consumidor""",
}
INITIALS = {"suppliers": "s, f, source", "plants": "p", "customers": "c"}

TABLES = {
    "settings": """settings, parameters, params, config, configuration, assumptions, options, general, setup,
        parametros, configuracoes, premissas, geral, gerais, ajustes, opcoes""",
    "vehicle": "vehicle, fleet, frota",
    "demand": "demand | consumption, sales, forecast, usage, offtake, consumo, vendas, previsao",
    "inflow": "inflow, receipts, inbound, entradas, recebimentos, afluencia, suprimento",
    "distances": "distances, distance matrix, matrix, mileage, matriz, quilometragem",
    "periods": "periods, period labels, calendar, calendario",
    "sites": "sites, locations, nodes, network, facilities, places, locais, localidades, pontos, rede",
    "routes": "routes, schedule, deliveries, entregas, programacao, roteiro",
    "pickups": "pickups, collections, coletas, retiradas",
    "ignore": """read me, readme, notes, instructions, help, about, summary, cover, leia me, leiame, notas,
        instrucoes, observacoes, resumo, capa""",
}

IDS = """id | code, identifier, identificador, ref, reference, number id | {groups}
    | name, site, account, ship to, facility, location, node, local, nome fantasia, ponto, unidade
    | razao social, description, descricao, label, row labels, rotulos de linha
    | city, town, cidade, municipio, localidade | number, cnpj"""
COLUMNS = {
    "type": """type, tipo | kind, role, site type, node type, location type, tipo de local, tipo de ponto,
        papel | category, class, group, categoria, classe, grupo""",
    "x": "x, x coordinate, x coord, coordenada x, pos x, position x, easting",
    "y": "y, y coordinate, y coord, coordenada y, pos y, position y, northing",
    "lat": "lat, latitude, gps lat, gps latitude, latitude y, coord lat",
    "lon": "lon, longitude, long, lng, gps lon, gps long, gps longitude, longitude x, coord lon",
    "position": """lat lon, lat long, lat lng, latlon, latlong, latlng, latitude longitude, coordinates,
        coords, gps, gps coordinates, coordenadas, geolocation, geolocalizacao""",
    "capacity": """capacity | tank capacity, tank size, capacidade de tancagem, storage capacity,
        max capacity, max stock, max level, tank volume, tankage, tancagem, capacidade de armazenagem,
        capacidade de armazenamento, capacidade de estocagem, tamanho do tanque, stock capacity, max volume
        | tank, storage, max, size""",
    "initial_stock": """initial stock | initial level, initial volume, initial balance, saldo inicial,
        stock 0, initial quantity | current stock, stock on hand, on hand, current level, stock now,
        stock today, current volume, estoque atual, saldo atual, nivel atual, volume atual, estoque hoje
        | stock, initial, saldo, level""",
    "min_stock": """min stock | safety stock, min level, safety level, buffer stock, reserve stock,
        min volume, estoque de reserva, min safety stock | min, safety, buffer, reserve, reserva, lastro,
        heel""",
    "final_stock": """final stock | final level, final volume, target final stock, min final stock,
        saldo final, final balance, terminal stock, estoque final desejado, final horizon stock | final""",
    "holding_cost": """holding cost | stock cost, hold cost, storage cost, carrying cost, stock holding cost,
        stock carrying cost, stockholding cost, custo de estocagem, custo de armazenagem,
        custo de armazenamento, custo de manutencao de estoque, custo de manter estoque,
        custo de carregamento de estoque | holding, holding rate, estocagem, armazenagem,
        custo de manutencao""",
    "demand": """demand | consumption, usage, use, sales, offtake, demand rate, consumption rate,
        demand forecast, sales forecast, weekly demand, consumo, vendas, demanda semanal, previsao de demanda,
        previsao de vendas | forecast, previsao, throughput""",
    "inflow": """inflow | inbound, receipts, replenishment, pipeline, pipeline inflow, entrada, recebimento,
        afluencia, fluxo de entrada | production, producao""",
    "availability": """availability | supply, max availability, contract volume, volume contratado,
        available supply, max supply, supply limit, supply capacity, available stock, oferta, oferta maxima,
        oferta disponivel, capacidade de fornecimento, quota, cota""",
    "max_vehicles": """max vehicles | vehicles, number of vehicles, fleet, fleet size, fleet limit, max fleet,
        vehicle limit, available vehicles, max number of vehicles, frota, frota maxima, tamanho da frota,
        limite de veiculos, frota disponivel""",
}

VEHICLE_SETTINGS = {
    "vehicle.capacity": "capacity, size, load, max load, payload, carga, carga maxima",
    "vehicle.fixed_cost": "cost per day, cost per trip, diaria",
    "vehicle.max_route_distance": "range, autonomia",
}
SETTINGS = {
    "format": "format",
    "version": "version, versao",
    "name": "name, network, network name, instance, instance name, scenario, title, nome da rede, cenario",
    "periods": """periods, days in plan, number of periods, horizon, planning horizon, horizon length,
        time horizon, days, number of days, planning days, planning periods, weeks, number of weeks,
        days to plan, horizonte, horizonte de planejamento, dias, numero de dias, dias de planejamento,
        semanas, numero de semanas, n periods, quantidade de periodos, quantidade de dias""",
    "input_ratio": """input ratio, input per product, percent ethanol, etanol, etanol na mistura, blend ratio,
        blend, blending ratio, mix ratio, ratio, blend rate, input share, blend share, ethanol share,
        ethanol content, blend percentage, input per unit of product, input fraction, proporcao,
        proporcao de mistura, mistura, percentual de mistura, teor de etanol, teor de anidro, teor de mistura,
        taxa de mistura, razao de insumo, razao de mistura, fracao de insumo, percentual de insumo,
        percentual de etanol, taxa de insumo""",
    "distance": """distance, distance type, distance kind, distance metric, distance method,
        tipo de distancia, metrica de distancia, calculo de distancia""",
    "road_factor": """road factor, detour factor, circuity factor, circuity, winding factor, route factor,
        distance factor, road distance factor, fator de estrada, fator rodoviario, fator de desvio,
        fator de circuito, fator de sinuosidade, fator de correcao, fator de correcao de distancia,
        fator de tortuosidade, fator de correcao rodoviario, road correction factor""",
    "vehicle.capacity": """vehicle capacity, vehicle size, vehicle load, truckload, payload, vehicle payload,
        max load, vehicle max load, load capacity, vehicle max capacity, vehicle volume, capacidade de carga,
        carga maxima, carga do veiculo, tamanho do veiculo | capacity""",
    "vehicle.fixed_cost": """vehicle fixed cost, fixed cost, cost per vehicle, fixed cost per trip,
        fixed cost per route, cost per trip, vehicle day rate, custo fixo por viagem, diaria do veiculo,
        custo por viagem""",
    "vehicle.cost_per_distance": """vehicle cost per distance, cost per distance, cost per km,
        vehicle cost per km, cost per kilometre, cost per kilometer, cost per mile, vehicle cost per mile,
        variable cost, vehicle variable cost, transport cost, travel cost, running cost, rate per km,
        freight per km, freight rate, custo por quilometro, custo variavel, custo variavel do veiculo,
        custo de transporte, custo por km rodado, frete por km, frete, custo do frete""",
    "vehicle.max_route_distance": """vehicle max route distance, max route distance, max route length,
        max distance, max route, route limit, route length limit, max trip distance, max trip length, max km,
        distance limit, vehicle range, vehicle max distance, comprimento maximo da rota,
        extensao maxima da rota, limite de distancia, quilometragem maxima, percurso maximo""",
    "units.quantity": "quantity unit, units quantity, volume unit, unit of measure, unit, unidade de medida",
    "units.currency": "currency, currency unit, moeda, unidade monetaria",
    "units.distance": "distance unit",
    "units.period": "period unit, time unit, unidade de tempo",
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
        previsao, entrada, recebimento | value, valor, litres, liters, litros, units, kg, tonnes, m3""",
    "label": "label, rotulo, name",
}
LEGS = {
    "from": "from, origin, source, origem, de, initial",
    "to": "to, destination, target, destino, para, ate, final",
    "distance": """distance, road distance, km, miles, length, quilometragem, kilometres, kilometers | value,
        valor""",
}
SCHEDULE = {
    "plan": "plan, plano, scenario, cenario",
    "policy": "policy, policy pair, pair, politica",
    "period": "period | date, data, day, dia, week, semana",
    "route": "route, trip, viagem | vehicle",
    "stop": "stop, sequence, seq, parada, sequencia | order, ordem",
    "plant": GROUPS["plants"],
    "customer": GROUPS["customers"],
    "supplier": GROUPS["suppliers"],
    "quantity": "quantity | delivered, volume, entregue, litres, liters, litros, collected, coletado",
}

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
